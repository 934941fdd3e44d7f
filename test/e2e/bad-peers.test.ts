import { once } from 'node:events';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { Control, Entry, Record } from '../../runtime/bus/records.js';
import { goMessage, readGo, readMark } from '../../runtime/protocol/clock-messages.js';
import { message, Message } from '../../runtime/protocol/messages.js';
import { ByteReader } from '../../runtime/types/byte-reader.js';
import { concatBytes } from '../../runtime/types/byte-writer.js';
import { GAUGE, pump, pumpSystem } from '../support/pump-package.js';
import { rawPeer, unbatched } from '../support/raw-peer.js';

const MiB = 2 ** 20;
/** With these limits, 8 MiB may wait. The small heap turns a large allocation into a crash. */
const SMALL = { maxBacklogBytes: MiB, maxValueBytes: MiB };
const env = { NODE_OPTIONS: '--max-old-space-size=128' };

const time = message(Record.time, 0n);
const participant = (id, name = 'raw') => message(Message.participant, id, name, 1, 1, 'pump.bus');
const types = (id, name, specs) => message(Message.types, id, name, JSON.stringify(specs));
const block = (bytes) => concatBytes([message(0, bytes.length).subarray(1), bytes]);
const repeated = (bytes, count) => Buffer.alloc(bytes.length * count, bytes);

async function expectSound(kernel) {
  expect(await (await kernel.find('p')).echo('still here')).toBe('still here');
  const { code, stderr } = await kernel.stop();
  expect({ code, errors: stderr.match(/.*\[(error|critical)\].*/g) }).toEqual({ code: 0, errors: null });
}

/** Passes WebSocket messages on to a kernel, and keeps those of the side that dials. */
async function recorderFor(url) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => server.close());
  const messages = [];
  server.on('connection', (near) => {
    const far = new WebSocket(url).on('error', () => {});
    const opened = once(far, 'open');
    near.on('message', (bytes) => (messages.push(...unbatched(bytes)), void opened.then(() => far.send(bytes))));
    far.on('message', (bytes) => near.send(bytes));
    near.on('close', () => far.close());
  });
  await once(server, 'listening');
  return { messages, url: `ws://127.0.0.1:${server.address().port}` };
}

const edit = fc.record({
  kind: fc.constantFrom('byte', 'byte', 'number', 'number', 'cut', 'drop', 'repeat', 'swap', 'noise', 'json', 'json'),
  which: fc.noBias(fc.nat()),
  at: fc.noBias(fc.nat()),
  bytes: fc.uint8Array({ minLength: 1, maxLength: 40 }),
  number: fc.constantFrom(0, 1, 2, 3, 127, 65_536, 2 ** 25, 2 ** 31 - 1, 2 ** 32, Number.MAX_SAFE_INTEGER),
});

/** Changes one word or number of the specs, so that they are still JSON. */
function withOtherSpecs(bytes, { at, number, which }) {
  const reader = new ByteReader(bytes.subarray(1));
  const [id, name, json] = [reader.varint(), reader.string(), reader.string()];
  const words = [...json.matchAll(/(?<=:)("[^"]*"|\d+)/g)];
  const { index, 0: word } = words[at % words.length];
  const array = JSON.stringify({ kind: 'array', element: 'string', length: number });
  const other = [number, array, '"__proto__"', '"constructor"', ...words.map(([text]) => text)][which % words.length];
  return message(Message.types, id, name, json.slice(0, index) + other + json.slice(index + word.length));
}

function mutated(recorded, edits) {
  const messages = [...recorded];
  // Edits of the specs come first, while those can still be read.
  for (const change of edits.toSorted((a, b) => +(b.kind === 'json') - +(a.kind === 'json'))) {
    const { kind, which, bytes, number } = change;
    const index = kind === 'json' ? messages.findIndex(([tag]) => tag === Message.types) : which % messages.length;
    if (index < 0) continue;
    const old = messages[index];
    const at = change.at % Math.min(old.length || 1, change.at % 3 ? 48 : Infinity);
    const splice = (middle) => concatBytes([old.subarray(0, at), middle, old.subarray(at + 1)]);
    if (kind === 'byte') messages[index] = splice(bytes.subarray(0, 1));
    if (kind === 'number') messages[index] = splice(message(0, number).subarray(1));
    if (kind === 'cut') messages[index] = old.subarray(0, at);
    if (kind === 'json') messages[index] = withOtherSpecs(old, change);
    if (kind === 'noise') messages.splice(index, 0, concatBytes([Uint8Array.of(change.at % 18), bytes]));
    if (kind === 'drop' || kind === 'swap') messages.splice(index, 1);
    if (kind === 'repeat' || kind === 'swap') messages.splice(change.at % messages.length, 0, old);
  }
  return messages;
}

function timeOf(bytes) {
  const read = { [Message.go]: readGo, [Message.mark]: readMark }[bytes[0]];
  return read?.(new ByteReader(bytes.subarray(1))).time;
}

/** The recording with its steps moved past `now`, as a clock runs no cycle twice. */
function movedPast(now, recorded) {
  const first = timeOf(recorded.find(([tag]) => tag === Message.go) ?? [0]);
  return recorded.map((bytes) => {
    if (bytes[0] !== Message.go) return bytes;
    const go = readGo(new ByteReader(bytes.subarray(1)));
    return goMessage({ ...go, time: go.time - first + now });
  });
}

test.each(['realTime', 'virtualTime'])(
  'mutated traffic harms no kernel in %s',
  async (runMode) => {
    const start = pumpSystem();
    const clocks = { clockBus: 'pump.clocks', runMode };
    const sim = runMode === 'realTime' ? { wakeOnInput: true } : {};
    const victim = await start('victim', [pump('p'), GAUGE], { kernel: { ...clocks, ...SMALL }, sim, env });
    const recorder = await recorderFor(victim.url);
    const startMaster = (url) =>
      start('master', [pump('q'), GAUGE], {
        kernel: { ...clocks, runMode: 'virtualTime', clockMaster: true, clockName: 'own' },
        ether: { peers: [url] },
        more: [{ name: 'side', freqHz: 100, thread: true, imports: ['pump'], objects: [pump('t')] }],
      });
    const master = await startMaster(recorder.url);
    const clock = await master.find('master', 'pump.clocks');
    await expect.poll(() => clock.advanceTime(30_000_000n).then(() => victim.told())).toContain('+t');
    await clock.advanceTime(30_000_000n);
    await master.stop();

    const opening = recorder.messages.findIndex(
      (bytes) => bytes[0] === Message.participant && /kernel|ether|sim/.test(bytes.toString('latin1', 3, 9)),
    );
    const recorded = recorder.messages.slice(opening);
    const wanted = [
      'types',
      'deliver',
      'tunnelOpen',
      'tunnelData',
      'clock',
      ...(sim.wakeOnInput ? [] : ['go', 'mark']),
    ];
    expect(wanted.filter((name) => !recorded.some(([tag]) => tag === Message[name]))).toEqual([]);
    const { id } = recorded
      .filter(([tag]) => tag === Message.tunnelOpen)
      .map((bytes) => /^(?<id>.*)\/side$/.exec(new ByteReader(bytes.subarray(2)).string())?.groups)
      .find(Boolean);

    const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
    for (const each of fc.sample(edits, { seed: 1, numRuns: 50 })) {
      for (const change of each) if (change.kind === 'json') change.kind = 'byte';
      const socket = new WebSocket(victim.url).on('error', () => {});
      await once(socket, 'open');
      for (const bytes of [...mutated(recorder.messages.slice(0, opening), each), ...recorded.slice(0, 3)])
        socket.send(bytes);
      expect(String((await once(socket, 'close'))[1])).toMatch(/^(protocol|unauthorized|limit-exceeded): /);
    }

    const outcomes = new Set();
    let now = recorded.map(timeOf).findLast(Boolean);
    const toldBefore = victim.told().length;
    const replays = fc.sample(edits, { seed: 2, numRuns: Number(process.env.FUZZ_RUNS ?? 150) });
    for (const [index, each] of replays.entries()) {
      const peer = await rawPeer(victim.url, { id });
      for (const bytes of mutated(movedPast(now, recorded), each)) {
        peer.send(bytes);
        // A burst may be read whole, farewell included, before any step or drain. So half go message by message.
        if (index % 2 === 0 && (await peer.handled()) !== undefined) break;
      }
      // The second round trip lets a drain in.
      outcomes.add(((await peer.handled()) ?? (await peer.handled()))?.replace(/\d+/g, ''));
      peer.socket.terminate();
      now = peer.heard.map(timeOf).findLast(Boolean) ?? now;
    }
    // The replays must get as far as objects, and fail in many ways, or they prove little.
    expect(victim.told().length - toldBefore).toBeGreaterThan(50);
    expect(outcomes.size).toBeGreaterThan(15);

    if (!sim.wakeOnInput) {
      const next = await (await startMaster(victim.url)).find('master', 'pump.clocks');
      const source = await victim.find('p');
      const { count } = source;
      await expect.poll(() => next.advanceTime(30_000_000n).then(() => source.count)).toBeGreaterThan(count);
      expect((await victim.stop()).code).toBe(0);
    } else {
      await expectSound(victim);
    }
  },
  180_000,
);

test('a peer that asks for too much memory is cut off, and told which limit it met', async () => {
  const start = pumpSystem();
  const standing = { name: 'standing', freqHz: 0.001, imports: ['pump'], objects: [pump('s')] };
  const options = { kernel: SMALL, sim: { wakeOnInput: true }, more: [standing], env };
  const kernel = await start('victim', [pump('p'), GAUGE], options);
  const source = await kernel.find('p');
  const before = await source.memory();

  /** Repeats `act` on a new link until that closes, and gives the reason. */
  async function refusalOf(act, rounds = 40) {
    const peer = await rawPeer(kernel.url);
    peer.send(participant(1));
    await peer.handled();
    let reason;
    for (let round = 0; round < rounds && reason === undefined; round++) {
      act(peer, round);
      reason = await peer.handled();
    }
    return reason ?? peer.closed;
  }

  const fragment = concatBytes([Uint8Array.of(Message.fragment), new Uint8Array(MiB)]);
  const unfinished = 'more than 8388608 bytes of its messages are unfinished or waiting';
  expect(await refusalOf((peer) => peer.send(fragment))).toContain(unfinished);
  const inTunnels = (peer, round) => {
    peer.send(message(Message.tunnelOpen, 2 * round + 2, `client${round}`, 'client', 'gateway-client', 0));
    peer.send(message(Message.tunnelData, 2 * round + 2), fragment);
    if (round === 39) peer.send(fragment);
  };
  expect(await refusalOf(inTunnels)).toContain(unfinished);

  const described = 'its types, participants and tunnels take more than 32 MiB';
  const properties = Array.from({ length: 2000 }, (_, index) => ({ name: `p${index}`, type: 'u8' }));
  const heirs = (peer, round) => {
    const heir = (_, index) => ({ kind: 'class', name: `Heir${round}_${index}`, parent: 'Base' });
    const base = round === 0 ? [{ kind: 'class', name: 'Base', properties }] : [];
    peer.send(types(round, 'Base', [...base, ...Array.from({ length: 50 }, heir)]));
  };
  expect(await refusalOf(heirs)).toContain(described);
  // What the links before have taught must not add up either.
  for (let link = 0; link < 6; link++) {
    const long = (round) => [{ kind: 'class', name: `Long${link}_${round}`, doc: 'x'.repeat(MiB) }];
    expect(await refusalOf((peer, n) => peer.send(types(n, long(n)[0].name, long(n))))).toContain(described);
  }
  expect((await source.memory()) - before).toBeLessThan(32 * MiB);
  expect(await refusalOf((peer, round) => peer.send(participant(round + 2, 'x'.repeat(MiB))))).toContain(described);
  const receivers = (peer) => peer.send(message(Message.deliver, 1, 3 * MiB), new Uint8Array(3 * MiB));
  expect(await refusalOf(receivers)).toContain('a list has at most 65536 items');

  const large = (peer) => peer.deliver(1, 'standing', time, new Uint8Array(MiB));
  const tiny = (peer) => Array.from({ length: 2000 }, () => peer.deliver(1, 'standing', time));
  for (const act of [large, large, tiny]) {
    expect(await refusalOf(act)).toContain('more than 8388608 bytes wait for standing to drain');
  }

  expect((await source.memory()) - before).toBeLessThan(40 * MiB);

  const add = (handle) => concatBytes([message(0, Entry.add, handle, handle, 0), new Uint8Array(13)]);
  const snapshot = (peer, handles) => {
    peer.send(types(0, 'Bare', [{ kind: 'class', name: 'Bare', events: [{ name: 'e', args: [] }] }]));
    peer.deliver(1, 'sim', message(Record.snapshot, 1, 1), block(concatBytes(handles.map(add))));
  };
  const events = (peer) => {
    snapshot(peer, [1]);
    const entries = repeated(message(0, Entry.event, 1, 0), 900_000);
    peer.deliver(1, 'sim', time, message(Record.changes, 1), block(entries));
  };
  expect(await refusalOf(events, 1)).toContain('too many events and calls wait for one drain of sim');

  const spreader = await rawPeer(kernel.url);
  spreader.send(participant(1));
  await spreader.handled();
  const memory = await source.memory();
  snapshot(spreader, [...Array.from({ length: 500 }, (_, index) => 1 + 1000 * index), 2 ** 25, 2 ** 52]);
  expect([await spreader.handled(), await source.echo('drained'), await spreader.handled()]).toEqual([
    undefined,
    'drained',
    undefined,
  ]);
  expect((await source.memory()) - memory).toBeLessThan(2 * MiB);
  spreader.socket.terminate();

  await expect(source.echo('x'.repeat(2 * MiB))).rejects.toThrow('larger than maxValueBytes (1048576)');

  await source.spawn('big', MiB / 2);
  const query = 'SELECT * FROM pump.bus';
  const snapshots = (peer, most = 5000) => {
    for (let count = 0; count < most; count++) {
      peer.deliver(1, 'sim', message(Control.subscribe, 1, query));
      peer.deliver(1, 'sim', message(Control.unsubscribe, 1));
    }
  };
  const pings = (peer) => Array.from({ length: 20_000 }, () => peer.send(message(Message.ping, 2 ** 52)));
  for (const act of [snapshots, pings]) {
    const peer = await rawPeer(kernel.url);
    peer.send(participant(1));
    await peer.handled();
    peer.socket.pause();
    snapshots(peer, 12); // They fill the system's own buffers.
    const count = kernel.stderr.split(unfinished).length;
    for (let round = 0; kernel.stderr.split(unfinished).length === count; round++) {
      expect(round).toBeLessThan(200);
      act(peer);
      await new Promise((resolve) => peer.socket.pong(resolve));
      expect((await source.memory()) - before).toBeLessThan(60 * MiB);
    }
    peer.socket.terminate();
  }
  await expectSound(kernel);
}, 180_000);
