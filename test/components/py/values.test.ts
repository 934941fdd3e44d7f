import { join } from 'node:path';
import fc from 'fast-check';
import { Component } from 'sen-ts';
import { LocalObject } from 'sen-ts/codegen1';
import { expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../../../host/config/load-config.js';
import { Kernel } from '../../../runtime/kernel/kernel.js';
import { tempFolder } from '../../support/folders.js';
import { requirePython } from '../../support/python.js';
import { randomTypedValue } from '../../support/random-types.js';
import { startProject } from './project.js';

const ECHO = `import copy
def run():
  sen.api.syncCalls = True
  subjects = sen.api.open("SELECT * FROM my.bus")
  subjects.waitUntilNotEmpty()
  for subject in subjects:
    subject.onTold(lambda args, subject=subject: subject.take(args[1]))
    subject.copy = copy.deepcopy(subject.original)
    subject.echo(subject.original, lambda result, subject=subject: subject.take(result))
  subjects[0].take(subjects[0].echo(subjects[0].original))
  subjects[0].take(subjects[0].original)
  sen.api.requestKernelStop()`;

test('values of every kind come back from Python unchanged: as properties, arguments, results and events', async (context) => {
  const samples = fc.sample(randomTypedValue, { seed: 6, numRuns: 400 });
  const subjects = samples.map(({ type, value }, index) => {
    const args = [{ name: 'value', type }];
    const described = {
      kind: 'class',
      name: `test.Subject${index}`,
      interfaces: [],
      properties: [
        { name: 'original', type },
        { name: 'copy', type, access: 'writable' },
      ],
      methods: [
        { name: 'echo', args, returns: type },
        { name: 'take', args },
      ],
      events: [{ name: 'told', args: [{ name: 'first', type }, ...args] }],
    };
    class Subject extends LocalObject {
      static $class = { name: described.name, type: described };
      taken = [];
      echoImpl(given) {
        this.emitTold(given, given);
        return given;
      }
      takeImpl(given) {
        this.taken.push(given);
      }
    }
    return new Subject(`s${index}`, { original: value });
  });
  class Publisher extends Component {
    init(api) {
      for (const subject of subjects) api.bus('my.bus').add(subject);
    }
  }
  const config = `load: [{ name: py, module: script, group: 2, python: ${JSON.stringify(requirePython(context))} }]`;
  const { plan } = await loadConfig(join(tempFolder({ 'config.yaml': config, 'script.py': ECHO }), 'config.yaml'));
  const publisher = { name: 'model', group: 1, freqHz: 1, wakeOnInput: true, objects: [], classes: new Map() };
  const kernel = new Kernel({ ...plan, components: [...plan.components, { ...publisher, plugin: Publisher }] });
  onTestFinished(async () => void (await kernel.stop()));
  await kernel.start();
  expect(await kernel.stopped).toBe(0);
  for (const [index, { original, copy, taken }] of subjects.entries()) {
    // toStrictEqual would take a field called `constructor` for the class.
    expect([copy, ...taken]).toEqual(Array(index === 0 ? 6 : 3).fill(original));
  }
});

test('values look as the manual says, and are taken in every form', async (context) => {
  const { stdout, stderr } = await startProject(context, {
    'config.yaml':
      'load: [{ name: py, module: script, imports: [kinds], big: 18446744073709551615, odd: [.nan, -.inf, -0.0] }]',
    'kinds/stl/kinds.stl': `package kinds;
enum Color : u8 { red, name, green }
struct Circle { radius: f32 }
variant Shape { TimeStamp, Circle }
optional<string> Text;
sequence<u8> Bytes;
sequence<Tree> Trees;
struct Tree { children: Trees }
quantity<f64, m> Length;
class Thing { var color: Color; var shape: Shape; var text: Text; var data: Bytes; var span: Duration; var when: TimeStamp;
  var tree: Tree; var length: Length; var big: i64; }`,
    'script.py': `from datetime import datetime, timedelta, timezone
import pickle
def run():
  thing = sen.api.make("kinds.Thing", "t", span=sen.Duration.fromNanoseconds(-1), tree={"children": [{"children": []}]})
  def put(name, *values):
    for value in values:
      setattr(thing, name, value)
      sen.api.waitUntil(lambda: False, 0.001)
      print(repr(getattr(thing, name)), end=" ")
    print()
  print(sen.api.config["big"], sen.api.config["odd"])
  print(thing.text, thing.tree, (thing.span + timedelta(seconds=1)).nanoseconds, isinstance(thing.span, timedelta))
  put("color", "green", 0, sen.kinds.Color.name)
  print(thing.color == "name", thing.color != "red", thing.color == 1, thing.color.name, thing.color is sen.kinds.Color.name)
  put("shape", {"type": 0, "value": timedelta(seconds=1)}, {"type": "kinds.Circle", "value": {"radius": 1}}, {"type": "1", "value": {"radius": 2}})
  print(thing.shape["type"] == "Circle", thing.shape["type"] == "1", pickle.loads(pickle.dumps(thing.shape))["type"].name)
  thing.shape["value"]["radius"] = 9
  print(thing.shape["value"])
  put("data", b"ab", (1, 2))
  put("span", timedelta(days=1), "2 s")
  put("when", "2026-01-31T23:59:59.123456789Z", datetime(1970, 1, 2, tzinfo=timezone.utc))
  put("length", "3 km", float("inf"))
  put("big", -2**63, 9007199254740993)
  sen.api.requestKernelStop()`,
  }).exited;
  const ns = (...counts: unknown[]) => counts.map((count) => `sen.Duration.fromNanoseconds(${count})`).join(' ');
  expect(stdout.split(/ ?\n/), stderr).toEqual([
    '18446744073709551615 [nan, -inf, -0.0]',
    "None {'children': [{'children': []}]} 999999999 True",
    '2 0 1',
    'True True True name True',
    `{'type': '0', 'value': ${ns(1e9)}} {'type': '1', 'value': {'radius': 1.0}} {'type': '1', 'value': {'radius': 2.0}}`,
    'True True Circle',
    "{'radius': 2.0}",
    '[97, 98] [1, 2]',
    ns(864e11, 2e9),
    ns(1769903999123456789n, 864e11),
    '3000.0 inf',
    '-9223372036854775808 9007199254740993',
    '',
  ]);
});
