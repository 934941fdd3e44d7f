import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import Influx from '../../../components/influx/index.js';
import { $types } from '../../../gen/sen.components.influx.js';
import { fromJson } from '../../../runtime/types/from-json.js';
import { filesOf } from '../../support/doc-examples.js';
import { checkout, tempFolder, writeFiles } from '../../support/folders.js';
import { requireProgram } from '../../support/requirements.js';
import { model, startRig } from '../../support/rig.js';
import { Running, sen } from '../../support/sen.js';

const MS = 1_000_000n;
const { ProbeBase } = model(`package lab;
enum Mode : u8 { off, on = 5 }
struct Point { x : f32, y : f64 }
variant Shape { Point, string }
class Probe
{
  var count : u64;
  var label : string;
  var mode  : Mode;
  var shape : Shape;
  var steps : sequence<i16>;
  var time  : optional<Duration> ;
  event rang(who : string, loud : bool);
}`);

async function sending(settings, probe = new ProbeBase('p')) {
  const given = { selections: ['SELECT * FROM my.bus', 'SELECT lab.Probe FROM my.bus'], ...settings };
  const config = fromJson($types.get('sen.components.influx.Configuration'), given, { fillDefaults: true });
  const plugin = new Influx();
  const hooks = Object.fromEntries(['init', 'update', 'stop'].map((name) => [name, (api) => plugin[name](api)]));
  const lab = { freqHz: 100, init: (api) => api.bus('my.bus').add(probe) };
  const rig = await startRig({ influx: { group: 0, freqHz: 100, config, ...hooks }, lab });
  const count = async (from: number, to: number) => {
    for (let value = from; value <= to; value++) {
      probe.setNextCount(BigInt(value));
      await rig.kernel.advance(10n * MS);
    }
  };
  return { ...rig, probe, count };
}

/** A listener of lines, which can hang up on everyone for a while. */
async function listen() {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.setEncoding('utf8').on('data', (text) => (listener.text += text)));
    socket.on('error', () => {});
  });
  const start = (port) => once(server.listen(port, '127.0.0.1'), 'listening');
  await start(0);
  const { port } = server.address();
  const stop = () => (server.close(), sockets.forEach((socket) => socket.destroy()));
  const counts = () => [...listener.text.matchAll(/ value=(\d+)i/g)].map(([, count]) => Number(count));
  const listener = { text: '', port, stop, start: () => start(port), counts };
  onTestFinished(stop);
  return listener;
}

async function startInfluxDb(context) {
  const program = requireProgram(context, 'influxd');
  const folder = tempFolder();
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const udpPort = socket.address().port;
  await once(socket.close(), 'close');
  const path = (name) => JSON.stringify(join(folder, name));
  const config = `reporting-enabled = false\nreporting-disabled = true\nbind-address = "127.0.0.1:0"
[meta]\ndir = ${path('meta')}\n[data]\ndir = ${path('data')}\nwal-dir = ${path('wal')}
[monitor]\nstore-enabled = false\n[http]\nbind-address = "127.0.0.1:0"
[[udp]]\nenabled = true\nbind-address = "127.0.0.1:${udpPort}"\ndatabase = "udp"\nbatch-timeout = "20ms"`;
  writeFiles(folder, { 'influxdb.conf': config });
  const server = new Running(program, ['run', '-config', join(folder, 'influxdb.conf')]);
  await server.waitFor('Listening for signals');
  const url = `http://${/Listening on HTTP.* addr=(\S+)/.exec(server.stderr)[1]}`;
  const ask = async (db: string, q: string) =>
    (await fetch(`${url}/query?${new URLSearchParams({ db, q, epoch: 'ms' })}`, { method: 'POST' })).json();
  // One at a time, as a query of several gives their fields of one name one type.
  const points = async (db: string) => {
    const names = (await ask(db, 'SHOW MEASUREMENTS')).results[0].series?.[0].values.flat() ?? [];
    const { results = [] } = await ask(db, names.map((name) => `SELECT * FROM "${name}"`).join(';'));
    const pointOf = (row, columns) => Object.fromEntries(row.map((cell, at) => [columns[at], cell]));
    const series = results.flatMap(({ series = [] }) => series);
    return Object.fromEntries(
      series.map(({ name, columns, values }) => [name, values.map((row) => pointOf(row, columns))]),
    );
  };
  return { url, udpPort, ask, points };
}

test('a real InfluxDB returns the values, from UDP and from the stream of TCP', async (context) => {
  const [db, listener] = await Promise.all([startInfluxDb(context), listen()]);
  const object = 'a,b="c"\\d=é';
  const label = 'x, y="1" \\ \\" 😀\\';
  for (const settings of [{ telegrafPort: db.udpPort }, { protocol: 'tcp', telegrafPort: listener.port }]) {
    const probe = new ProbeBase(object, { label, time: 5n, shape: { type: 'Point', value: { x: 0.1, y: NaN } } });
    const { kernel, lines } = await sending(settings, probe);
    await kernel.advance(0n);
    probe.setNextCount(42n);
    probe.setNextLabel('two\nlines');
    probe.setNextMode('on');
    probe.setNextSteps([-1, 2]);
    probe.setNextShape({ type: 'Point', value: { x: -2, y: 1e300 } });
    probe.setNextTime(null);
    probe.emitRang(label, true);
    await kernel.advance(30n * MS);
    await kernel.stop();
    expect(lines).toEqual([expect.stringContaining('sending to')]);
  }
  await expect.poll(() => listener.text).toContain('deletion');
  await db.ask('', 'CREATE DATABASE tcp');
  expect(await (await fetch(`${db.url}/write?db=tcp`, { method: 'POST', body: listener.text })).text()).toBe('');

  const point = (time, payload_type, fields) => [{ time, object, payload_type, ...fields }];
  const change = (fields) => point(10, 'property_change', fields);
  const shape = { 'shape.type': 'Point', 'shape.value.x': 0.1 };
  const expected = {
    'lab.Probe.created': point(0, 'creation', { count: 0, label, mode: 'off', 'mode.key': 0, ...shape, time_: 5 }),
    'lab.Probe.count': change({ value: 42 }),
    'lab.Probe.label': change({ value: 'two\\nlines' }),
    'lab.Probe.mode': change({ value: 'on', 'value.key': 5 }),
    'lab.Probe.steps': change({ 'value[0]': -1, 'value[1]': 2 }),
    'lab.Probe.shape': change({ 'value.type': 'Point', 'value.value.x': -2, 'value.value.y': 1e300 }),
    'lab.Probe.time': change({ empty: true }),
    'lab.Probe.rang': point(10, 'event', { who: label, loud: true }),
    'lab.Probe.deleted': point(30, 'deletion', { empty: true }),
  };
  expect(await db.points('tcp')).toEqual(expected);
  await expect.poll(() => db.points('udp')).toEqual(expected);
});

test('a name cannot end its tag, and a large integer stays one that InfluxDB takes', async () => {
  const listener = await listen();
  const probe = new ProbeBase('a\\,b\n\\', { count: 2n ** 64n - 1n });
  await (await sending({ protocol: 'tcp', telegrafPort: listener.port }, probe)).kernel.stop();
  const start = 'lab.Probe.created,object=a/\\,b\\n/,payload_type=creation count=9223372036854775807i,';
  await expect.poll(() => listener.text.slice(0, start.length)).toBe(start);
});

test('it connects again, and of what waited the newest lines arrive in order', async () => {
  const listener = await listen();
  const { kernel, count, lines } = await sending({
    protocol: 'tcp',
    telegrafPort: listener.port,
    maxBufferBytes: 1000,
  });
  await count(1, 3);
  await kernel.advance(10n * MS);
  await expect.poll(listener.counts).toEqual([1, 2, 3]);
  listener.stop();
  await expect.poll(() => lines.join()).toContain('cannot send to tcp://127.0.0.1');
  await count(4, 99);
  await kernel.advance(10n * MS);
  await listener.start();
  await expect.poll(() => listener.counts().at(-1)).toBe(99);
  await kernel.stop();
  const kept = listener.counts().slice(3);
  expect(kept).toEqual(Array.from({ length: 13 }, (_, at) => 87 + at));
  const lost = lines.map((line) => Number(/(\d+) lines .* are lost/.exec(line)?.[1] ?? 0));
  expect(lost.reduce((sum, count) => sum + count)).toBe(96 - kept.length);
});

test('datagrams hold whole lines and fit a frame, and a batch that is not full goes after a while', async () => {
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close());
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const datagrams = [];
  socket.on('message', (datagram) => datagrams.push(String(datagram)));
  const { count } = await sending({ telegrafPort: socket.address().port, batchSize: 50 });
  await count(1, 70);
  await expect.poll(() => datagrams.join('').match(/\n/g)?.length).toBe(70);
  expect(datagrams.filter((text) => text.length > 1400 || !text.endsWith('\n'))).toEqual([]);
  expect(datagrams.length).toBeLessThan(10);
});

test("the manual's configuration sends the manual's line, and wrong settings stop the start", async () => {
  const listener = await listen();
  const counter = { name: 'c1', class: 'demo.CounterImpl', bus: 'my.bus', step: 5 };
  const build = [{ name: 'sim', imports: [join(checkout, 'examples/packages/demo')], objects: [counter] }];
  const cwd = tempFolder({
    ...filesOf('influx.md'),
    'all.yaml': JSON.stringify({ include: 'influx.yaml', kernel: { runMode: 'virtualTimeRunning' }, build }),
    'wrong.yaml': 'load: [{ name: influx, selections: [SELECT], telegrafPort: 0 }]',
  });
  await sen(['run', 'all.yaml', '--for', '1s'], { cwd, env: { TELEGRAF_PORT: String(listener.port) } });
  await expect.poll(() => listener.counts().length).toBe(30);
  expect(listener.text).toContain('\ndemo.Counter.value,object=c1,payload_type=property_change value=5i 33333333\n');
  const stderr = expect.stringMatching(/selections\[0\]: [^]*telegrafPort: expected a port/);
  expect(await sen(['run', 'wrong.yaml'], { cwd })).toMatchObject({ code: 1, stderr });
});
