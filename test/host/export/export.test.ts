import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { McapStreamReader } from '@mcap/core';
import { Ajv } from 'ajv';
import { decompressFrameSync } from 'lz4-napi';
import { expect, test } from 'vitest';
import { readWithMcap } from '../../runtime/archive/mcap-reader.js';
import { ScriptedArchive, VERSION_1 } from '../../support/archives.js';
import { tempFolder } from '../../support/folders.js';
import { requirePython } from '../../support/python.js';
import { model } from '../../support/rig.js';
import { Running, sen } from '../../support/sen.js';
import { openTerminal } from '../../support/tmux.js';

const SECOND = 1_000_000_000n;
const { Car } = model(`package road;
quantity<f32, m> Metres;
struct Point { x : Metres, y : Metres }
variant Load { Point, string }
class Car
{
  var position : Point;
  var label    : string;
  var load     : Load;
  var time     : optional<Duration>;
  var lights   : array<bool, 2>;
  var stops    : sequence<u8>;
  event honked(count : u64);
}`);
const TEXTS = ['=1+1', '+1', '-1', '@SUM(A1)', ' \t=x', 'a,"b"\r\nü', '\x1b[2J'];

/** A car whose x counts the seconds up to 6, with a keyframe and an event at 3. */
function drive(): string {
  const cwd = tempFolder();
  const script = new ScriptedArchive(join(cwd, 'run'));
  const load = { type: 'string', value: 'sand' };
  const start = { position: { x: 0, y: 0.1 }, load, time: null, lights: [true, false], stops: [1, 2] };
  const car = script.create(Car.type, 'my.bus', '=car', { ...start, label: TEXTS[0] });
  for (let x = 1; x <= 6; x++) {
    script.at(BigInt(x) * SECOND).change(car, { position: { x, y: 0.1 }, label: TEXTS[x] });
    if (x === 3) script.emit(car, 'honked', 2n ** 64n - 1n);
    if (x === 3) script.keyframe();
  }
  script.delete(car);
  script.close();
  return cwd;
}

async function linesOf(cwd: string, ...args: string[]) {
  const { code, stdout, stderr } = await sen(['archive', 'export', '--format', 'jsonl', ...args], { cwd });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout.match(/.+/g).map((line) => JSON.parse(line));
}

test('pandas reads the CSV, which has a column for each leaf with its unit, and no formula', async (context) => {
  const python = requirePython(context, 'pandas');
  const cwd = drive();
  expect(await sen(['archive', 'export', 'run', '-o', 'run.csv'], { cwd })).toMatchObject({ code: 0, stderr: '' });
  expect((await sen(['archive', 'export', VERSION_1, '-o', 'all.csv'], { cwd })).code).toBe(0);
  const script = `import pandas
table = pandas.read_csv("run.csv", parse_dates=["time"], dtype={"honked.count": str})
print(table.to_json(orient="split", date_format="iso"))
every = pandas.read_csv("all.csv").iloc[0]
print([str(every[name]) for name in ["point.y", "aF64", "numbers", "many.type", "aDuration [ns]"]])`;
  const [table, every] = (await new Running(python, ['-c', script], { cwd }).exited).stdout.split('\n');
  const { columns, data } = JSON.parse(table);
  expect(Object.fromEntries(columns.map((title, at) => [title, data[4][at]]))).toEqual({
    time: expect.stringMatching(/^1970-01-01T00:00:03/),
    'elapsed [s]': 3,
    commitTime: '1970-01-01T00:00:03.000000000Z',
    bus: 'my.bus',
    object: "'=car",
    class: 'road.Car',
    entry: 'event',
    event: 'honked',
    'position.x [m]': 3,
    'position.y [m]': 0.1,
    label: "'@SUM(A1)",
    'load.type': 'string',
    'load.Point.x [m]': null,
    'load.Point.y [m]': null,
    'load.string': 'sand',
    'time [ns]': null,
    'lights[0]': true,
    'lights[1]': false,
    stops: '[1,2]',
    'honked.count': '18446744073709551615',
  });
  const labels = new Set(data.map((row) => row[columns.indexOf('label')]));
  expect([...labels]).toEqual(TEXTS.map((text, at) => (at < 5 ? `'${text}` : text)));
  expect(every).toBe(`['-0.0', 'nan', '["NaN","Infinity","-Infinity","-0",1e+300]', 'a256', '-1500000001.0']`);
});

test('JSON lines hold every value of version 1 exactly', async () => {
  const { entries } = JSON.parse(readFileSync(`${VERSION_1}.json`, 'utf8'));
  const lines = await linesOf('.', VERSION_1);
  expect(lines.map(({ kind, properties, args }) => [kind, properties, args && Object.values(args)])).toEqual(
    entries.filter(({ kind }) => kind !== 'keyframe').map(({ kind, values, args }) => [kind, values, args]),
  );
});

test('a query and a time range select what a live reader would have seen', async () => {
  const cwd = drive();
  const seen = async (...args: string[]) =>
    (await linesOf(cwd, 'run', ...args)).map(({ kind, time, properties }) =>
      [kind, time[18], properties?.position.x].join(' ').trim(),
    );
  expect(await seen('--query', 'SELECT road.Car FROM my.bus WHERE position.x BETWEEN "200 cm" AND 3')).toEqual([
    'creation 2 2',
    'change 3 3',
    'event 3',
    'deletion 4',
  ]);
  expect(await seen('--from', '3500ms', '--to', '1970-01-01T00:00:05Z')).toEqual([
    'creation 3 3',
    'change 4 4',
    'change 5 5',
  ]);
});

test('MCAP has JSON messages that fit their schemas, with numbers to plot', async () => {
  const cwd = drive();
  const messagesOf = async (archive: string) => {
    expect(await sen(['archive', 'export', archive, '-o', 'plot.MCAP'], { cwd })).toMatchObject({ code: 0 });
    const reader = new McapStreamReader({ decompressHandlers: { lz4: (it) => decompressFrameSync(Buffer.from(it)) } });
    reader.append(readFileSync(join(cwd, 'plot.MCAP')));
    const [schemas, channels, messages] = [{}, {}, []];
    for (let record; (record = reader.nextRecord());) {
      const json = record.data && JSON.parse(Buffer.from(record.data).toString());
      if (record.type === 'Schema') schemas[record.id] = new Ajv().compile(json);
      if (record.type === 'Channel') channels[record.id] = record;
      if (record.type !== 'Message') continue;
      const { topic, schemaId } = channels[record.channelId];
      schemas[schemaId](json);
      // JSON has no NaN, and an item of a list cannot be left out.
      const errors = schemas[schemaId].errors?.filter(({ instancePath }) => !/^\/numbers\/[012]$/.test(instancePath));
      expect(errors ?? []).toEqual([]);
      messages.push({ topic, time: record.logTime, json });
    }
    return messages;
  };
  expect((await messagesOf(VERSION_1))[0].json).toMatchObject({ aF32: 0.1, numbers: [null, null, null, -0, 1e300] });
  const messages = await messagesOf('run');
  const load = { type: 'string', string: 'sand' };
  expect(messages.slice(3, 5)).toEqual([
    {
      topic: '/my.bus/=car',
      time: 3n * SECOND,
      json: { position: { x: 3, y: 0.1 }, label: TEXTS[3], load, lights: [true, false], stops: [1, 2] },
    },
    { topic: '/my.bus/=car/honked', time: 3n * SECOND, json: { count: 2 ** 64 } },
  ]);
  expect((await readWithMcap(join(cwd, 'plot.MCAP'))).topics).toEqual({ '/my.bus/=car': 7, '/my.bus/=car/honked': 1 });
});

test('a mistake is named, and an archive is never written over', async () => {
  const cwd = drive();
  const { size } = statSync(join(cwd, 'run/recording.mcap'));
  const mistakes = [
    [['-o', 'run/../run/recording.mcap'], 1, 'is part of an archive'],
    [['-o', 'nowhere/run.csv'], 1, 'nowhere'],
    [['--query', 'SELECT * FROM my.buss'], 1, 'run has no bus my.buss. It has: my.bus'],
    [['--query', 'SELECT Car FROM my.bus'], 1, 'run has no Car on my.bus. It has: road.Car'],
    [['--query', 'SELECT * FROM my.bus WHERE lable = "a"'], 1, 'label'],
    [['--from', '5'], 1, '--from: 5 needs a unit'],
    [['--from', '5s', '--to', '1s'], 2, '--to is before --from'],
  ];
  for (const [args, code, text] of mistakes) {
    const expected = { code, stdout: '', stderr: expect.stringContaining(text) };
    expect(await sen(['archive', 'export', 'run', ...args], { cwd })).toMatchObject(expected);
  }
  expect(statSync(join(cwd, 'run/recording.mcap')).size).toBe(size);
});

test('a flipped byte is reported with its place, and the other chunks are exported', async () => {
  const cwd = drive();
  expect((await sen(['archive', 'info', 'run', '--verify'], { cwd })).code).toBe(0);
  const bytes = readFileSync(join(cwd, 'run/recording.mcap'));
  bytes[bytes.indexOf('lz4') + 50] ^= 1;
  writeFileSync(join(cwd, 'run/recording.mcap'), bytes);
  const stderr = expect.stringMatching(/^warning: .*recording\.mcap, bytes \d+ to \d+: a chunk is damaged/);
  expect(await sen(['archive', 'info', 'run', '--verify'], { cwd })).toMatchObject({ code: 1, stderr });
  const result = await sen(['archive', 'export', 'run'], { cwd });
  expect(result).toMatchObject({ code: 0, stderr });
  expect(result.stdout.match(/creation|change|deletion/g).join()).toBe('creation,change,change,change,deletion');
});

test('a terminal gets a progress bar, and no control character of a value', async (context) => {
  const terminal = openTerminal(context, drive(), 250);
  terminal.sen('archive export run');
  await terminal.shows(/\\u001b\[2J[^]*exit code 0/);
  const raw = terminal.record();
  terminal.sen('archive export run -o run.csv');
  await expect.poll(raw).toMatch(/\[\.{30}\] 0 %\r/);
});
