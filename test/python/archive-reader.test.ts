import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openArchive } from '../../runtime/archive/index.js';
import { unalias } from '../../runtime/types/descriptors.js';
import { allUnits } from '../../runtime/types/units.js';
import { stories, writeStory } from '../runtime/archive/stories.js';
import { ScriptedArchive, VERSION_1 } from '../support/archives.js';
import { filesOf } from '../support/doc-examples.js';
import { checkout, tempFolder } from '../support/folders.js';
import { requirePython } from '../support/python.js';
import { randomTypedValue } from '../support/random-types.js';
import { requireShared } from '../support/requirements.js';
import { model } from '../support/rig.js';
import { Running, sen } from '../support/sen.js';

/** With -S, Python has nothing but its standard library. */
async function python(context, script: string, cwd: string, ...args: string[]): Promise<string> {
  const options = { cwd, env: { PYTHONPATH: join(checkout, 'python'), PYTHONUTF8: '1' } };
  const { code, stdout, stderr } = await new Running(requirePython(context), ['-S', '-c', script, ...args], options)
    .exited;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

const DUMP = `import json, struct, sys, warnings, sen, sen_db_python as db
def plain(v):
    if isinstance(v, dict): return {key: plain(item) for key, item in v.items()}
    if isinstance(v, list): return [plain(item) for item in v]
    if isinstance(v, sen.Duration): return str(v.nanoseconds)
    if isinstance(v, float): return "NaN" if v != v else struct.pack(">d", v).hex()
    return getattr(v, "name", str(v) if type(v) is int else v)
def state(p): return [p.objectId, p.name, {name: plain(p[name]) for name in p.propertyNames}]
def shown(p):
    if type(p) is db.Keyframe: return [state(each) for each in p.snapshots]
    if type(p) is db.Creation: return state(p)
    return [p.objectId] if type(p) is db.Deletion else [p.objectId, p.name, plain(p.args if type(p) is db.Event else p.value)]
def dump(folder):
    with warnings.catch_warnings(record=True) as caught, db.Input(folder) as archive:
        entries = [[plain(e.time), plain(e.commitTime), type(e.payload).__name__, shown(e.payload)] for e in archive.begin()]
    return {"entries": entries, "isDamaged": bool(caught)}
print(json.dumps([dump(folder) for folder in sys.argv[1:]]))`;

function plain(named, value) {
  const type = unalias(named);
  if (type.kind === 'optional') return value === null ? null : plain(type.element, value);
  if (type.element) return Array.from(value, (item) => plain(type.element, item));
  if (type.fields) return Object.fromEntries(type.fields.map(({ name, type }) => [name, plain(type, value[name])]));
  if (type.alternatives) {
    const chosen = type.alternatives.find(({ name }) => name === value.type);
    return { type: value.type, value: plain(chosen.type, value.value) };
  }
  if (type.kind === 'quantity' && /^[ui]64/.test(type.storage)) {
    // TypeScript has the nearest number, which is one too many for the greatest integer.
    return String(BigInt(value) - BigInt(value === (type.storage === 'u64' ? 2 ** 64 : 2 ** 63)));
  }
  if (typeof value === 'boolean') return value;
  if (!/^f\d/.test(type.storage ?? type.name) || Number.isNaN(value)) return String(value);
  return Buffer.from(Float64Array.of(value).buffer).reverse().toString('hex');
}

/** What DUMP should print, according to the reader in TypeScript. */
function dump(folder: string) {
  let isDamaged = false;
  const archive = openArchive(folder, { onDamage: () => (isDamaged = true) });
  const valuesOf = ({ object, values }) =>
    object.type.properties.flatMap(({ name, type }) =>
      Object.hasOwn(values, name) ? [[name, plain(type, values[name])]] : [],
    );
  const state = (it) => [it.object.id, it.object.name, Object.fromEntries(valuesOf(it))];
  const payloads = {
    keyframe: ({ snapshots }) => [['Keyframe', snapshots.map(state)]],
    creation: (entry) => [['Creation', state(entry)]],
    deletion: ({ object }) => [['Deletion', [object.id]]],
    change: (entry) => valuesOf(entry).map((change) => ['PropertyChange', [entry.object.id, ...change]]),
    event: ({ object, name, args }) => {
      const declared = object.type.events.find((event) => event.name === name).args;
      return [['Event', [object.id, name, declared.map(({ type }, at) => plain(type, args[at]))]]];
    },
  };
  const entries = [...archive.entries()].flatMap((entry) =>
    payloads[entry.kind](entry).map((payload) => [String(entry.time), String(entry.commitTime), ...payload]),
  );
  archive.close();
  return { entries, isDamaged };
}

test('it reads version 1, and values of any type, as the reader in TypeScript does', async (context) => {
  const folder = tempFolder();
  const script = new ScriptedArchive(folder);
  for (const { type, value } of fc.sample(randomTypedValue, { seed: 12, numRuns: 150 })) {
    const members = { properties: [{ name: 'p', type }], events: [{ name: 'e', args: [{ name: 'a', type }] }] };
    const owner = { kind: 'class', name: 'any.Owner', interfaces: [], methods: [], ...members };
    script.emit(script.create(owner, 'my.bus', 'owner', { p: value }), 'e', value);
  }
  script.close();
  expect(JSON.parse(await python(context, DUMP, '.', VERSION_1, folder))).toEqual([dump(VERSION_1), dump(folder)]);
});

test('it saves as much of a cut or damaged archive as the reader in TypeScript does', async (context) => {
  const [story] = fc.sample(stories, { seed: 11, numRuns: 1 });
  const files = {};
  for (const finished of [true, false]) {
    const folder = tempFolder();
    writeStory(folder, story.slice(0, 24), { finished });
    const bytes = readFileSync(join(folder, 'recording.mcap'));
    for (let at = 3; at < bytes.length; at += 23) {
      files[`cut-${at}/recording.mcap`] = bytes.subarray(0, at);
      files[`${finished}-${at}/recording.mcap`] = bytes.with(at, bytes[at] ^ (1 << (at % 8)));
    }
  }
  const cwd = tempFolder(files);
  const names = Object.keys(files).map((path) => path.split('/')[0]);
  const read = JSON.parse(await python(context, DUMP, cwd, ...names));
  names.forEach((name, at) => expect(read[at], name).toEqual(dump(join(cwd, name))));
});

test('cursors, indexes, annotations and errors are as the original has them', async (context) => {
  const script = `import sys, datetime, sen_db_python as db
archive = db.Input(sys.argv[1])
assert archive.summary[2:] == (2, 4, 19, 2, 4), archive.summary
cursor = archive.begin()
assert cursor.atStart and not cursor.atEnd and cursor.entry.payload is None
cursor.advance()
first = cursor.entry.payload
assert (first.id, first.sessionName, first.busName, first.className) == (2**32 - 1, "my", "bus", "all.Everything")
assert first.mode == "back" and isinstance(first.mode, int) and not hasattr(first, "nothere")
assert all(first.loose["type"] == form for form in (str(first.loose["type"]), "Padded", "all.Padded"))
assert isinstance(first.aDuration, datetime.timedelta)
list(cursor), cursor.advance()
assert cursor.atEnd and type(cursor.entry.payload) is db.End
index = archive.getKeyframeIndex(archive.summary.lastTime)
assert index == archive.getAllKeyframeIndexes()[-1]
entry = next(iter(archive.at(index)))
assert type(entry.payload) is db.Keyframe and entry.time == index.time
lamp = archive.getObjectIndexDefinitions()[-2]
print(lamp, [type(entry.payload).__name__ for entry in archive.makeCursor(lamp)])
print([entry.payload.type for entry in archive.annotationsBegin()])
try: db.Input("nowhere")
except db.ArchiveError as error: print(error)`;
  const archive = openArchive(VERSION_1);
  const kinds = [...archive.entries({ object: archive.objects[2] })].length;
  const notes = archive.annotations().map(({ type }) => `'${type.name}'`);
  archive.close();
  const [lamp, ...rest] = (await python(context, script, '.', VERSION_1)).trimEnd().split(/\r?\n/);
  expect(lamp).toMatch(
    /name='lamp', session='other', bus='bus', indexId=3, type='all.Lamp'\) \['Creation'.*'Deletion'\]/,
  );
  expect(lamp.split('[')[1].split(',')).toHaveLength(kinds);
  expect(rest).toEqual([`[${notes.join(', ')}]`, 'nowhere: there is no such archive']);
});

test('it describes types, and knows every unit', async (context) => {
  const units = allUnits().map(({ name, abbreviation, category }) => ({ name, abbreviation, category }));
  const { Meter } = model(`package p;
${units.map(({ abbreviation }, at) => `quantity<f32, ${abbreviation}> Q${at};`).join('\n')}
class Meter
{
  var level : Q0 [writable, confirmed]; // How high.
  fn read(${units.map((_, at) => `a${at} : Q${at}`)}) -> sequence<u8, 2> [const];
}`);
  const folder = tempFolder();
  const script = new ScriptedArchive(folder);
  script.create(Meter.type, 'my.bus', 'm', { level: 1 });
  script.close();
  const print = `import json, sys, sen_db_python as db
print(json.dumps([db.Input(path).getTypes().getAllTypeSpecs() for path in sys.argv[1:]]))`;
  const [specs, all] = JSON.parse(await python(context, print, '.', folder, VERSION_1));
  expect(units.map((_, at) => specs[`p.Q${at}`].data.value.unit)).toEqual(units);
  expect(specs['p.Meter'].data).toMatchObject({
    type: 'sen.kernel.ClassTypeSpec',
    value: {
      properties: [{ description: 'How high.', category: 'dynamicRW', type: 'p.Q0', transportMode: 'confirmed' }],
      methods: [{ name: 'read', constness: 'constant', returnType: 'sequence<u8, 2>' }],
    },
  });
  expect(all['all.Mode']).toMatchObject({ name: 'Mode', data: { type: 'sen.kernel.EnumTypeSpec' } });
});

test("the reader of the original's manual runs unchanged", async (context) => {
  const reference = readFileSync(requireShared(context, 'reference/sen-recording.txt'), 'utf8');
  const cwd = tempFolder({ 'school_recording/recording.mcap': readFileSync(join(VERSION_1, 'recording.mcap')) });
  const output = await python(context, reference.slice(reference.indexOf('import sen_db_python')), cwd);
  expect(output).toContain(' - firstTime: 2026-01-31 23:59:59.123456');
  expect(output.match(/(?<=-> ).*/g)).toHaveLength(dump(VERSION_1).entries.length);
});

test("the manual's reader runs, and annotations outlast a BOM and CRLF", async (context) => {
  const files = filesOf('recording.md');
  const cwd = tempFolder(files);
  await sen(['run', 'record.yaml', '--for', '100ms'], { cwd });
  await sen(['archive', 'annotate', 'recordings/kernel_run', 'größer'], { cwd });
  const notes = join(cwd, 'recordings/kernel_run/annotations.txt');
  writeFileSync(notes, `\ufeff${readFileSync(notes, 'utf8').trim()}\r\n`);
  const script = `${files['read.py']}print(next(iter(archive.annotationsBegin())).payload.value)`;
  expect(await python(context, script, cwd)).toMatch(/api is a sen\.kernel\.[^]*größer/);
});
