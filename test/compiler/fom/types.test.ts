import { expect, test } from 'vitest';
import { memberName, packageName, propertyName, typeName } from '../../../compiler/fom/names.js';
import { fromJson } from '../../../runtime/types/from-json.js';
import type { ValueType } from '../../../runtime/types/descriptors.js';
import { linkTypes } from '../../../runtime/types/link-types.js';
import {
  array,
  attribute,
  dataTypes,
  enumeration,
  fom,
  interaction,
  interactions,
  objectClass,
  objects,
  parameter,
  problemsOf,
  record,
  simple,
  tag,
  typesOf,
  variant,
} from './write-fom.js';

test.for([
  [typeName, { METOC_Root: 'METOCRoot', 'my-type': 'Mytype', '2DPosition': 'N2DPosition', 'Fuel Tank': 'FuelTank' }],
  [memberName, { SiteID: 'siteID', 'CBRN-EVENT': 'cbrnEvent', HLAfoo: 'hLAfoo', _1200Bps: 'n1200Bps', X: 'x' }],
  [
    memberName,
    { '2DPosition': 'n2DPosition', 'fuel level': 'fuelLevel', Höhe: 'hohe', F_16_C: 'f16C', '?': 'unnamed' },
  ],
  [memberName, { TRUE: 'trueVal', False: 'falseVal', Class: 'classVal', Static: 'staticVal', Name: 'name' }],
  [propertyName, { Name: 'nameNonSen', ID: 'idNonSen', LocalName: 'localNameNonSen', Names: 'names' }],
  [packageName, { RPR: 'rpr', 'netn-v4.0': 'netn_v4_0', '3d': '_3d' }],
] as const)('names are converted: %o %j', ([convert, names]) => {
  expect(Object.fromEntries(Object.keys(names).map((name) => [name, convert(name)]))).toEqual(names);
});

test('standard and basic data become built-in types', () => {
  const expected = {
    ...{
      HLAinteger16LE: 'i16',
      HLAinteger32BE: 'i32',
      HLAinteger64BE: 'i64',
      HLAfloat32LE: 'f32',
      HLAfloat64BE: 'f64',
    },
    ...{ HLAoctet: 'u8', HLAoctetPairBE: 'u16', HLAASCIIchar: 'u8', HLAbyte: 'u8', HLAunicodeChar: 'u16' },
    ...{ HLAcount: 'i32', HLAseconds: 'i32', HLAmsec: 'i32', HLAindex: 'i32', HLAunsignedInteger32BE: 'u32' },
    ...{ HLAinteger64Time: 'i64', HLAfloat64Time: 'f64', HLAboolean: 'bool', RPRboolean: 'bool' },
    ...{ HLAASCIIstring: 'string', HLAunicodeString: 'string', Text: 'string', HLAopaqueData: 'hla.HLAopaqueData' },
    ...{ Word: 'u16', Tiny: 'i8', Odd: 'u32', Real: 'f64', Wide: 'p.Wide' },
  };
  const basic = (name: string, size: number, interpretation: string) =>
    tag('basicData', { name, size, interpretation });
  const types = typesOf(
    fom(
      dataTypes(
        record('All', Object.fromEntries(Object.keys(expected).map((name) => [name, name]))),
        array('Text', 'HLAunicodeChar', 'Dynamic'),
        basic('Word', 16, 'Integer in the range [0, 2^16-1]'),
        basic('Tiny', 8, 'Integer in the range [-128, 127]'),
        basic('Odd', 24, 'unsigned'),
        basic('Real', 64, 'Double-precision floating point'),
        basic('Wide', 128, 'bits'),
      ),
    ),
  );
  expect(types['p.All']).toMatchObject({ fields: Object.values(expected).map((type) => ({ type })) });
  expect(types['p.Wide']).toMatchObject({ kind: 'sequence', element: 'u8', max: 16 });
  expect(types['p.Text']).toMatchObject({ kind: 'alias', target: 'string' });
  expect(Object.keys(types)).toEqual(['hla.HLAopaqueData', 'hla.ObjectRoot', 'p.All', 'p.Text', 'p.Wide']);
});

test('simple data is a quantity if we know its unit, and else an alias', () => {
  const units = Object.entries({
    ...{ 'meter (m)': 'm', 'degree (deg)': 'deg', 'radian (rad)': 'rad', 'radian per second (rad/s)': 'rad_per_s' },
    ...{ 'degree Celsius (C)': 'degC', 'second (s)': 's', 'millisecond (ms)': 'ms', microsecond: 'us', micron: 'um' },
    ...{ RPM: 'rpm', 'revolutions per minute (RPM)': 'rpm', 'hertz (Hz)': 'hz', 'interrogations/second': 'hz' },
    ...{ 'kilogram (kg)': 'kg', 'meter per second (m/s)': 'm_per_s', 'decimeter per second (dm/s)': 'dm_per_s' },
    ...{
      'meter per second squared (m/(s^2))': 'm_per_s_sq',
      Meter: 'm',
      Degree: 'deg',
      hPa: 'hpa',
      'radian (r)': 'rad',
    },
    ...{ 'Degrees/second': 'deg_per_s', 'Kelvin (K)': 'k', 'Newton meter (N*m)': 'Nm', 'kg/m3': 'kg_per_m3' },
    ...{ NA: '', 'percent (%)': '', 'RPM/s': '', '3600/(2^31) second': '', '100-foot increment': '', 'mm/hour': '' },
    ...{ 'meter (x 10)': '', 'second (1/100)': '' },
  });
  const types = typesOf(fom(dataTypes(...units.map(([text], at) => simple(`T${at}`, 'HLAfloat32BE', text)))));
  for (const [at, [text, unit]] of units.entries()) {
    expect(types[`p.T${at}`], text).toMatchObject(
      unit ? { kind: 'quantity', storage: 'f32', unit } : { kind: 'alias', target: 'f32' },
    );
  }
});

test.for([
  ['Dynamic', { element: 'u8' }],
  ['11', { element: 'u8', max: 11 }],
  ['[0..1048575]', { element: 'u8', max: 1048575 }],
  ['[1..1048576]', { element: 'u8' }],
  ['4,(1..4),Dynamic', { max: 4, element: { kind: 'sequence', max: 4, element: { kind: 'sequence', element: 'u8' } } }],
] as const)('the cardinality %s', ([cardinality, expected]) => {
  expect(typesOf(fom(dataTypes(array('A', 'HLAoctet', cardinality))))['p.A']).toEqual({
    kind: 'sequence',
    name: 'p.A',
    ...expected,
  });
});

test("an enum has the FOM's values, in a storage that holds them", () => {
  const values = enumeration(
    'E',
    ['Other', '0010'],
    ['OTHER', '-100'],
    ['other', '0x1F'],
    ['Two', '1, 2'],
    ['Run', '[4..5]'],
  );
  const keys = { other: 10, other1: -100, other2: 31, two: 1, two1: 2, run: 4, run1: 5 };
  const enumerators = Object.entries(keys).map(([name, key]) => ({ name, key }));
  expect(typesOf(fom(dataTypes(values)))['p.E']).toEqual({ kind: 'enum', name: 'p.E', storage: 'i16', enumerators });
});

test('an alternative is tagged by its type, or by its name where the type repeats or is missing', () => {
  const types = typesOf(
    fom(
      dataTypes(
        record('Point', { X: 'HLAfloat32BE', Nothing: 'NA' }),
        record('Circle', {}),
        variant(
          'V',
          { enumerator: 'A, [B..D]', name: 'Round', dataType: 'Circle' },
          { enumerator: 'E', name: 'Start', dataType: 'Point' },
          { enumerator: 'F', name: 'End', dataType: 'Point' },
          { enumerator: 'G', name: 'Circle', dataType: 'NA' },
          { enumerator: 'HLAother', name: 'NA' },
        ),
      ),
    ),
  );
  const tags = { Circle: 'p.Circle', Start: 'p.Point', End: 'p.Point', Circle1: 'hla.NoData', HLAother: 'hla.NoData' };
  expect(types['p.V']).toMatchObject({ alternatives: Object.entries(tags).map(([name, type]) => ({ name, type })) });
  const type = linkTypes(Object.values(types)).get('p.V') as ValueType;
  for (const tag of ['Point', 'p.Point', 'Start']) {
    expect(fromJson(type, { type: tag, value: { x: 1 } })).toEqual({ type: 'Start', value: { x: 1 } });
  }
});

test('attributes become properties', () => {
  const types = typesOf(
    fom(
      objects(
        attribute('HLAprivilegeToDeleteObject', 'HLAtoken'),
        objectClass(
          'Thing',
          attribute('Serial', 'HLAoctet', {
            updateType: 'Static',
            sharing: 'PublishSubscribe',
            semantics: 'One\n     two.',
          }),
          attribute('Seen', 'HLAoctet', { updateType: 'Static', sharing: 'Subscribe' }),
          attribute('Unshared', 'HLAoctet', { updateType: 'Static', sharing: 'Neither' }),
          attribute('Name', 'HLAoctet', { sharing: 'Writeable', transportation: 'HLAreliable' }),
          attribute('Pigeon', 'HLAoctet', { updateType: 'Periodic', transportation: 'ByPigeon', semantics: 'NA' }),
          attribute('Marker', 'NA'),
          objectClass('Part', attribute('Serial', 'HLAoctet'), attribute('SERIAL', 'HLAoctet')),
        ),
      ),
    ),
  );
  expect(Object.values(types)).toEqual([
    {
      kind: 'class',
      name: 'hla.ObjectRoot',
      properties: [{ name: 'rtiId', type: 'string', access: 'writable', transport: 'confirmed' }],
    },
    { kind: 'class', name: 'p.Part', parent: 'p.Thing', properties: [{ name: 'serial1', type: 'u8' }] },
    {
      kind: 'class',
      name: 'p.Thing',
      parent: 'hla.ObjectRoot',
      properties: [
        { name: 'serial', type: 'u8', access: 'static', doc: 'One\ntwo.' },
        { name: 'seen', type: 'u8', access: 'static_no_config' },
        { name: 'unshared', type: 'u8', access: 'static_no_config' },
        { name: 'nameNonSen', type: 'u8', access: 'writable', transport: 'confirmed' },
        { name: 'pigeon', type: 'u8' },
      ],
    },
  ]);
});

test("semantics that begin with Optional give a Maybe type in its element's package", () => {
  const cases = [
    ['Optional. A', 'Length', 'base.MaybeLength'],
    ['Optional: a', 'Ratio', 'hla.MaybeF32'],
    ['Optional, a', 'HLAunicodeString', 'hla.MaybeString'],
    ['Optional (default 0)', 'Length', 'base.MaybeLength'],
    ['Optionally a', 'Ratio', 'base.Ratio'],
  ] as const;
  const types = typesOf({
    'base/B.xml': fom(dataTypes(simple('Length', 'HLAfloat32BE', 'Meter'), simple('Ratio', 'HLAfloat32BE'))),
    'p/M.xml': fom(
      interactions(interaction('I', ...cases.map(([semantics, type], at) => parameter(`P${at}`, type, { semantics })))),
    ),
  });
  expect(types['p.I']).toMatchObject({ fields: cases.map(([, , type]) => ({ type })) });
  expect(types['base.MaybeLength']).toEqual({ kind: 'optional', name: 'base.MaybeLength', element: 'base.Length' });
  expect(types['hla.MaybeF32']).toMatchObject({ element: 'f32' });
});

test('an interaction is a struct with the inherited parameters first, and gives way where names clash', () => {
  const request = (parent: string) =>
    interaction(parent, parameter('From', 'HLAoctet'), interaction('Request', parameter('What', 'HLAcount')));
  const types = typesOf({
    'p/NETN-ETR.xml': fom(interactions(parameter('Sent', 'HLAoctet'), request('Task'), interaction('Mine'))),
    'p/NETN-MRM_v2.0.xml': fom(
      interactions(request('Model')),
      objects(objectClass('Mine', objectClass('Part')), objectClass('Car', objectClass('Part'))),
    ),
  });
  expect(types['p.RequestMRM']).toMatchObject({
    kind: 'struct',
    fields: [{ name: 'sent' }, { name: 'from' }, { name: 'what' }],
  });
  expect(types).toMatchObject({
    'p.RequestETR': { kind: 'struct' },
    'p.Mine': { kind: 'class' },
    'p.MineInteraction': { kind: 'struct' },
    'p.PartMine': { parent: 'p.Mine' },
    'p.PartCar': { parent: 'p.Car' },
  });
});

const BASE = fom(
  objects(objectClass('Entity', attribute('Kind', 'Kind'))),
  dataTypes(
    enumeration('Kind', ['Land', 1]),
    record('Point', { X: 'HLAoctet' }),
    simple('Count', 'HLAcount'),
    variant('Task', { enumerator: 'Land', name: 'Go', dataType: 'Point' }),
  ),
);

test('modules add to classes, enums and variants, which stay in the package that the others build on', () => {
  const types = typesOf({
    'zulu/Base.xml': BASE,
    'alpha/More.xml': fom(
      objects(
        attribute('Uuid', 'Count'),
        objectClass('Entity', attribute('Kind', 'Kind'), attribute('Size', 'Count'), objectClass('Ship')),
      ),
      dataTypes(
        enumeration('Kind', ['Sea', 2], ['Land', 1]),
        record('Point', { X: 'HLAoctet' }),
        variant(
          'Task',
          { enumerator: 'Sea', name: 'Sail', dataType: 'Count' },
          { enumerator: 'Land', name: 'Go', dataType: 'Point' },
        ),
      ),
    ),
  });
  expect(Object.keys(types)).toEqual([
    'alpha.Ship',
    'hla.ObjectRoot',
    'zulu.Count',
    'zulu.Entity',
    'zulu.Kind',
    'zulu.Point',
    'zulu.Task',
  ]);
  expect(types).toMatchObject({
    'hla.ObjectRoot': { properties: [{ name: 'rtiId' }, { name: 'uuid' }] },
    'zulu.Entity': { properties: [{ name: 'kind' }, { name: 'size' }] },
    'zulu.Kind': { enumerators: [{ name: 'land' }, { name: 'sea' }] },
    'zulu.Task': { alternatives: [{ name: 'Point' }, { name: 'Count' }] },
  });
});

test.for([
  [
    dataTypes(record('Point', { Y: 'HLAoctet' })),
    'B.xml:4 "Point" the data type "Point" conflicts with its declaration at A.xml:11:24',
  ],
  [
    dataTypes(enumeration('Point', ['A', 1])),
    'B.xml:4 "Point" the data type "Point" conflicts with its declaration at A.xml:11:24',
  ],
  [
    dataTypes(enumeration('Kind', ['Sea', 1])),
    'B.xml:5 "Sea" the enumerator "Sea" = 1 of p.Kind conflicts with its declaration at A.xml:9:19',
  ],
  [
    dataTypes(enumeration('Kind', ['Land', 2])),
    'B.xml:5 "Land" the enumerator "Land" = 2 of p.Kind conflicts with its declaration at A.xml:9:19',
  ],
  [
    dataTypes(variant('Task', { enumerator: 'Land', name: 'Go', dataType: 'Count' })),
    /^B.xml:5 "Count" the alternative for "Land" of p.Task conflicts .* A.xml:17:/,
  ],
  [
    objects(objectClass('Entity', attribute('Kind', 'Count'))),
    /^B.xml:5 "Count" the attribute "Kind" conflicts .* A.xml:5:/,
  ],
  [
    objects(objectClass('Entity', objectClass('Ship', attribute('Kind', 'Count')))),
    /^B.xml:6 "Count" warning: .* keeps the type "Kind"/,
  ],
] as const)('a contradiction is reported: %#', ([part, expected]) => {
  expect(problemsOf({ 'p/A.xml': BASE, 'p/B.xml': fom(part) })).toEqual([expect.stringMatching(expected)]);
});

test('all mistakes of a module come in one run', () => {
  const module = fom(
    dataTypes(
      enumeration('E', ['A', 'ten']),
      array('A', 'HLAoctet', 'many'),
      record('Point', { X: 'HLAfloat32', Y: 'Pointt' }),
      record('Loop', { Again: 'Loop' }),
      simple('Bare', 'NA'),
    ),
  );
  expect(problemsOf(module)).toEqual([
    'M.xml:5 "ten" expected a whole number below 2^53, or a range of at most 1024, got "ten"',
    'M.xml:7 "many" expected a cardinality such as 3, [1..8] or Dynamic, got "many"',
    expect.stringMatching(
      /^M.xml:10 "HLAfloat32" no module declares the data type "HLAfloat32". Did you mean "HLAfloat32[BL]E"/,
    ),
    'M.xml:11 "Pointt" no module declares the data type "Pointt". Did you mean "Point"?',
    expect.stringContaining('M.xml:13 "Loop" "Loop" contains itself'),
    'M.xml:16 "NA" this <simpleData> needs a representation',
  ]);
});
