import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'node:v8';
import { expect, test, type TestContext } from 'vitest';
import { COUNTER_PACKAGE } from '../../support/counter-package.js';
import { filesOf } from '../../support/doc-examples.js';
import { checkout, tempFolder, type Files } from '../../support/folders.js';
import { requireProgram, requireShared } from '../../support/requirements.js';
import { Running, sen } from '../../support/sen.js';
import { KINDS } from './sources.js';

async function generated(files: Files, ...source: string[]): Promise<string> {
  const cwd = tempFolder(files);
  const { code, stderr } = await sen(['generate', 'py', ...source, '-o', 'gen'], { cwd });
  expect(code, stderr).toBe(0);
  return cwd;
}

const python = (context: TestContext, cwd: string, ...args: string[]) =>
  new Running(requireProgram(context, 'python3'), ['-W', 'error', ...args], { cwd }).exited;

const mypy = (context: TestContext, cwd: string, ...args: string[]) =>
  new Running(requireProgram(context, 'mypy'), ['--strict', '--no-error-summary', ...args], {
    cwd,
    env: { MYPYPATH: join(checkout, 'python') },
  }).exited;

const SCRIPT = `from datetime import timedelta
from typing import Optional
import sen
from gen.config import Component, kinds as setup
from gen.config_ import Special
from gen.kinds import Color, Named, Point, Shape, Thing

def use(specials: sen.ObjectList[Special]) -> None:
    things: sen.ObjectList[Thing] = specials
    things.onAdded(lambda added: added.reset())
    things.onAdded(lambda added: added.rest())  # error
    thing = things[0]
    named: Named = thing
    text: str = thing.name + thing.title + thing.describe() + thing.color.name + thing.hiding["str"]
    number: int = thing.serial + thing.color + thing.words["from"] + thing.hiding["other"] + thing.bytes[0]
    real: float = thing.at["x"] + thing.hiding["again"]["y"] + thing.period.total_seconds()
    number = thing.period.nanoseconds + thing.lastCommitTime.nanoseconds + thing.id_
    maybe: Optional[str] = thing.maybe
    text = thing.maybe  # error
    number = thing.level  # error
    thing.levle  # error
    thing.at["w"]  # error
    thing.serial = 3  # error
    thing.level = "high"  # error
    thing.color = "blue"  # error
    thing.at = {"x": 1, "y": 2}  # error
    thing.shape = {"type": "f64", "value": "a"}  # error
    thing.color = "green"
    thing.colors = (Color.None_, "red")
    thing.at = {"x": 1, "y": 2, "z": 3}
    thing.bytes = b"ab"
    thing.period = timedelta(seconds=1)
    thing.shape = {"type": "Again", "value": Point(x=1, y=2)}
    shape: Shape = thing.shapes[0]
    if shape["type"] == "Point" and thing.color == "red":
        real = shape["value"]["x"]
        text = shape["value"]  # error
    moved: bool = thing.move({"x": 1, "y": 2}, "red", 1, 2)
    thing.move({"x": 1, "y": 2}, Color.red, 1, 2, lambda result: print(not result))
    thing.describe(lambda result: result.real)  # error
    thing.move({"x": 1, "y": 2})  # error
    thing.turn(by="3 km")
    thing.turn(to=3)  # error
    thing.onMoved_(lambda args: args[0]["x"])
    thing.onPassed(lambda args: args[1]["x"])
    thing.onPassed(lambda args: args[1]["z"])  # error
    thing.onLevelChanged(lambda: None)
    thing.onLevelChanged(lambda value: None)  # error

Component("sim", objects=[setup.Thing("a", 1, at=setup.Point3(z="3 km"), shape=setup.Shape.f64(2), color="red")])
setup.Thing("a")  # error
setup.Base("a", serial=1)  # error
setup.Thing("a", 1, color="blue")  # error
setup.Shape.Point(3)  # error
Component("sim", objects=[setup.Point()])  # error
`;

const LIVE = `import sen
from gen.kinds import Color, Point3, Thing

def show() -> None:
    sen.api.syncCalls = True
    things: sen.ObjectList[Thing] = sen.api.open("SELECT kinds.Thing FROM my.bus")
    things.waitUntilNotEmpty()
    thing = things[0]
    thing.onMoved_(lambda args: None)()
    thing.color = Color.None_
    thing.colors = ("green", Color.name_)
    thing.at = Point3(x=1, y=2, z=3)
    thing.bytes = b"ab"
    thing.period = "7 ns"
    thing.shape = {"type": "Again", "value": {"x": 4, "y": 5}}
    sen.api.waitUntil(lambda: thing.shape["type"] == "Again")
    print(thing.color == Color.None_ == "None", thing.colors == [Color.green, Color.name_], thing.color != Color.red)
    print(thing.at, thing.bytes, thing.period.nanoseconds, thing.shape["value"], thing.maybe, thing.id_)
`;

test('mypy accepts the generated code, and finds exactly the mistakes of a script', async (context) => {
  const scripts = { ...filesOf('python-types.md'), 'wrong.py': SCRIPT, 'live.py': LIVE };
  const cwd = await generated(
    { ...KINDS, ...COUNTER_PACKAGE, ...scripts },
    'stl',
    'kinds/stl/kinds.stl',
    'demo/stl/demo.stl',
  );
  const { stdout, stderr } = await mypy(context, cwd, ...Object.keys(scripts), 'gen');
  const found = new Set([...stdout.matchAll(/^(.*?): error/gm)].map((match) => match[1]));
  const marked = SCRIPT.split('\n').flatMap((line, at) => (line.endsWith('# error') ? [`wrong.py:${at + 1}`] : []));
  expect([...found], stdout + stderr).toEqual(marked);
});

test("the types agree with what the py component gives and takes, and the manual's script runs", async (context) => {
  requireProgram(context, 'python3');
  const config = `
    load: [{ name: py, module: both, freqHz: 100 }]
    build:
      - name: sim
        imports: [kinds, demo]
        objects:
          - { name: t, class: kinds.Thing, bus: my.bus, serial: 1, id: 9 }
          - { name: c1, class: demo.CounterImpl, bus: my.bus, step: 1 }`;
  const both = 'import live, script\ndef run():\n    live.show()\n    script.run()\n';
  const files = { ...KINDS, ...COUNTER_PACKAGE, ...filesOf('python-types.md'), 'live.py': LIVE, 'both.py': both };
  const cwd = await generated({ ...files, 'config.yaml': config }, 'stl', 'kinds/stl/kinds.stl', 'demo/stl/demo.stl');
  expect(await sen(['run', 'config.yaml'], { cwd })).toMatchObject({
    code: 0,
    stdout: "True True True\n{'x': 1.0, 'y': 2.0, 'z': 3.0} [97, 98] 7 {'x': 4.0, 'y': 5.0} None 9\nc1 True\n",
    stderr: '',
  });
});

const TEXTS = ['', 'null', '1.10', 'a: b # c', '@env(HOME) \\@env(', '"\\\n\t\0\x7f\x85\u2028\ufeff', 'é😀'];

const WRITER = `import json, math
from datetime import datetime, timedelta, timezone
from pathlib import Path
from gen.config import Component, Config
from gen.config.config_ import Link, Special
from gen.config.kinds import *

thing = Special(
    "t", serial=2**64 - 1, bus="my.bus", lambda_=-2**63, color=Color.None_, colors=["green", Color.name_], maybe=None,
    at=Point3(x=1, z="3 km"), bytes=b"\\x00\\xff", period=timedelta(days=9999, microseconds=1),
    shapes=[Shape.Again(Point(x=2)), Shape.Empty(), Shape.f64(1e300), Shape.string("x")],
    when=[datetime(1970, 1, 2), datetime(1970, 1, 1, tzinfo=timezone(timedelta(hours=-1))), "1970-01-01T00:00:00.000000001Z"],
    reals=[math.nan, math.inf, -math.inf, -0.0, 5e-324, 0.1], texts=json.loads(Path("texts.json").read_bytes()),
    words=Words(from__=1, from_=2, x__hidden=3, self=4), nest=[[], [[], []]],
    tree=Tree(children=[Tree(), Tree(link=Link(color="green"))]),
)
show = Component("js", imports=["kinds"], settings={"module": "show.js", "odd: key": {}, "true": [[1], []]})
Config(load=[show], build=[Component("sim", imports=["kinds"], objects=[thing])]).write("config.yaml")

for bad in (object(), Point):
    thing.at.x = bad
    try:
        Config(build=[Component("sim", objects=[thing])]).write("config.yaml")
    except TypeError as error:
        print(str(error).split(":")[0])
`;

const SHOW = `import { writeFileSync } from 'node:fs';
import { serialize } from 'node:v8';
export async function run(api) {
  const things = api.query('SELECT * FROM my.bus');
  await api.waitUntil(() => things.length);
  const values = api.types.get('config.Special').properties.map(({ name }) => [name, things.at(0)[name]]);
  writeFileSync('values', serialize({ ...Object.fromEntries(values), config: api.config }));
  api.requestKernelStop();
}`;

test('a configuration that Python wrote gives the kernel every kind of value unchanged', async (context) => {
  const files = { ...KINDS, 'write.py': WRITER, 'show.js': SHOW, 'texts.json': JSON.stringify(TEXTS) };
  const cwd = await generated(files, 'stl', 'kinds/stl/kinds.stl');
  const stdout = 'config.build[0].objects[0].at.x\n'.repeat(2);
  expect(await python(context, cwd, 'write.py')).toMatchObject({ code: 0, stdout, stderr: '' });
  expect(await sen(['run', 'config.yaml'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  const leaf = { children: [], link: null };
  expect(deserialize(readFileSync(join(cwd, 'values')))).toMatchObject({
    ...{ serial: 2n ** 64n - 1n, lambda: -(2n ** 63n), color: 'None', colors: ['green', 'name'], maybe: null },
    ...{ bus: 'my.bus', at: { x: 1, y: 7, z: 3000 }, bytes: Uint8Array.of(0, 255), texts: TEXTS, nest: [[], [[], []]] },
    period: 9999n * 86_400_000_000_000n + 1000n,
    shapes: [
      { type: 'Again', value: { x: 2, y: 7 } },
      { type: 'Empty', value: {} },
      { type: 'f64', value: 1e300 },
      { type: 'string', value: 'x' },
    ],
    when: [86_400_000_000_000n, 3_600_000_000_000n, 1n],
    reals: [NaN, Infinity, -Infinity, -0, 5e-324, 0.1],
    words: { from: 1, from_: 2, __hidden: 3, self: 4 },
    tree: { children: [leaf, { ...leaf, link: { tree: [], color: 'green' } }] },
    config: { 'odd: key': {}, true: [[1], []] },
  });
});

test("the manual's script writes a configuration of 1,000 objects that runs", async (context) => {
  const files = { ...COUNTER_PACKAGE, ...filesOf('python-types.md') };
  const cwd = await generated(files, 'stl', 'demo/stl/demo.stl');
  expect(await python(context, cwd, 'write_config.py')).toMatchObject({ code: 0, stderr: '' });
  writeFileSync(join(cwd, 'all.yaml'), 'include: counters.yaml\nload: [{ name: js, module: count.js }]');
  writeFileSync(
    join(cwd, 'count.js'),
    `export async function run(api) {
      const counters = api.query('SELECT * FROM my.bus WHERE value > 0');
      await api.waitUntil(() => counters.length);
      console.log(api.appName, counters.length, counters.get('c1000').step);
      api.requestKernelStop();
    }`,
  );
  expect(await sen(['run', 'all.yaml'], { cwd })).toMatchObject({ code: 0, stdout: 'counters 1000 1000\n' });
});

test('the RPR and NETN FOMs give code that imports and passes mypy', async (context) => {
  const script = `from gen import hla, link16, netn, rpr
from gen.config import netn as netn_setup, rpr as rpr_setup

def east(aircraft: rpr.Aircraft) -> float:
    spatial = aircraft.spatial
    return spatial["value"]["worldLocation"]["x"] if spatial["type"] == "SpatialFPW" else 0

print(rpr.ForceIdentifierEnum8.opposing.name, int(rpr_setup.ForceIdentifierEnum8.opposing), rpr_setup.EntityTypeStruct(domain=2).domain)
`;
  const cwd = await generated({ 'script.py': script }, 'fom', '-d', requireShared(context, 'fom/sen-layout'));
  expect(await python(context, cwd, 'script.py')).toMatchObject({ code: 0, stdout: 'opposing 2 2\n', stderr: '' });
  expect(await mypy(context, cwd, 'script.py', 'gen')).toMatchObject({ code: 0, stdout: '' });
});
