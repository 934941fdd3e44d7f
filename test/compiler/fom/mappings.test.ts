import { expect, test } from 'vitest';
import {
  attribute,
  fom,
  interaction,
  interactions,
  objectClass,
  objects,
  parameter,
  problemsOf,
  typesOf,
} from './write-fom.js';

const MODULE = fom(
  objects(
    objectClass(
      'Base_Entity',
      attribute('Serial', 'HLAoctet'),
      objectClass('Gun', attribute('Rounds_Left', 'HLAcount', { updateType: 'Static' })),
    ),
  ),
  interactions(
    interaction(
      'Action',
      parameter('Event_ID', 'HLAcount'),
      interaction('Weapon_Fire', '<transportation>HLAreliable</transportation>', parameter('Rate', 'HLAoctet')),
      interaction('Reload'),
      interaction('Done', parameter('Ok', 'HLAboolean')),
    ),
    interaction('Repair', interaction('Done')),
  ),
);

const layout = (members: string, name = 'BaseEntity.Gun') => ({
  'p/M.xml': MODULE,
  'map.xml': `<senMapping><class name="${name}">${members}</class></senMapping>`,
});

test('a mapping gives a class events and methods, and changes its properties', () => {
  const files = layout(`
    <event hlaInteraction="Weapon_Fire"><ignore parameter="Event_ID"/></event>
    <event hlaInteraction="Action.Done" pack="TRUE"/>
    <method hlaInteraction="Action.Reload" local="True" pack="false">
      <return hlaInteraction="Action.Done" deferred="true"><ignore parameter="Event_ID"/></return>
    </method>
    <method hlaInteraction="Repair"><return dataType="HLAboolean"/></method>
    <property name="roundsLeft" writable="true" checked="true"/>`);
  expect(typesOf({ ...files, 'same.xml': files['map.xml'], 'pom.xml': '<project/>' })['p.Gun']).toEqual({
    kind: 'class',
    name: 'p.Gun',
    parent: 'p.BaseEntity',
    properties: [{ name: 'roundsLeft', type: 'i32', access: 'writable', checked: true }],
    events: [
      { name: 'weaponFire', args: [{ name: 'rate', type: 'u8' }], transport: 'confirmed' },
      { name: 'done', args: [{ name: 'args', type: 'p.DoneAction' }], transport: 'bestEffort' },
    ],
    methods: [
      {
        name: 'reload',
        args: [{ name: 'eventId', type: 'i32' }],
        transport: 'bestEffort',
        returns: 'p.DoneAction',
        local: true,
        deferred: true,
      },
      { name: 'repair', args: [], transport: 'bestEffort', returns: 'bool' },
    ],
  });
});

test.for([
  [
    '<event hlaInteraction="WeaponFire"/>',
    '"WeaponFire" there is no interaction "WeaponFire". Did you mean "Weapon_Fire"?',
  ],
  ['<event hlaInteraction="Done"/>', '"Done" is ambiguous. Write one of Action.Done, Repair.Done.'],
  ['<event/>', '"<event" this <event> needs "hlaInteraction"'],
  ['<event hlaInteraction="Reload" pack="maybe"/>', '"maybe" expected true or false'],
  [
    '<event hlaInteraction="Reload" pak="true"/>',
    'warning: <event> has no "pak", so it is ignored. Did you mean "pack"?',
  ],
  ['<evnt hlaInteraction="Reload"/>', 'warning: <class> has no <evnt>, so it is ignored. Did you mean "event"?'],
  [
    '<event hlaInteraction="Reload"><ignore parameter="EventID"/></event>',
    'warning: p.Reload has no parameter "EventID". Did you mean "Event_ID"?',
  ],
  [
    '<event hlaInteraction="Action.Done"/><event hlaInteraction="Repair.Done"/>',
    'the event "done" of p.Gun conflicts with its declaration at map.xml:1:65',
  ],
  ['<method hlaInteraction="Reload"><return dataType="Truth"/></method>', '"Truth" no module declares the data type'],
  ['<property name="RoundsLeft" writable="true"/>', 'p.Gun has no property "RoundsLeft". Did you mean "roundsLeft"?'],
  [
    '<property name="serial" writable="true"/>',
    'warning: "serial" is inherited, so this is ignored. Map it in the class p.BaseEntity.',
  ],
] as const)('%s is reported', ([members, expected]) => {
  expect(problemsOf(layout(members))).toEqual([expect.stringContaining(expected)]);
});

test('an unknown class is reported with a near miss', () => {
  expect(problemsOf(layout('', 'BaseEntity.Gunn'))).toEqual([
    'map.xml:1 "BaseEntity.Gunn" there is no class "BaseEntity.Gunn". Did you mean "BaseEntity.Gun"?',
  ]);
});
