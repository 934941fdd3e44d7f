import { expect, onTestFinished, test } from 'vitest';
import { LinkEnd } from '../../support/link-ends.js';
import { clientInMemory, flush, linkInMemory } from '../../support/memory-link.js';
import { outcomeOf, settle, startRig } from '../../support/rig.js';
import { TcpProxy } from '../../support/tcp-proxy.js';
import { record, Thing, ThingImpl } from '../demo-model.js';

async function publisher(params, ...things) {
  return await startRig({ owner: { init: (api) => things.forEach((t) => api.bus('a.b').add(t)) } }, params);
}

async function joined(kernel, query = 'SELECT * FROM a.b', role = 'client') {
  const side = clientInMemory(role);
  onTestFinished(() => side.router.close('done'));
  const pipe = linkInMemory(kernel.router, side.router);
  await flush(pipe);
  const opening = side.client.query(query);
  await flush(pipe);
  return { ...side, pipe, list: await opening };
}

test('two components that watch a remote object each get each event once, from one message', async () => {
  const thing = new ThingImpl('t');
  const a = await publisher({}, thing);
  const b = await startRig({ one: {}, two: {}, three: {} });
  const pipe = linkInMemory(a.kernel.router, b.kernel.router);
  const { one, two, three } = b.apis;
  const heard = [one.select(Thing, 'a.b'), two.select(Thing, 'a.b'), three.select(Thing, 'a.b', 'level = 0')].map(
    (list) => record(list),
  );
  await flush(pipe);
  thing.emitPing(1);
  await a.kernel.step();
  expect(pipe.toB.queue.length).toBe(2); // One for each distinct query.
  await flush(pipe);
  await b.kernel.step();
  expect(heard).toEqual(Array(3).fill(['+t=0', 't!1']));
});

test('what matches no query costs no traffic', async () => {
  const thing = new ThingImpl('t');
  const { kernel } = await publisher({}, thing);
  const { pipe } = await joined(kernel, 'SELECT * FROM a.b WHERE level > 100');
  thing.setNextLevel(5);
  thing.emitPing(1);
  await kernel.step();
  expect(pipe.toB.queue.filter((message) => message[0] !== 8)).toEqual([]); // Pings aside.
});

test('local reaches a client of the kernel, and no other kernel', async () => {
  const [a, b] = [await publisher({ appName: 'a' }), await publisher({ appName: 'b' })];
  a.apis.owner.bus('local.secret').add(new ThingImpl('hidden'));
  await a.kernel.step();
  const pipe = linkInMemory(a.kernel.router, b.kernel.router);
  const list = b.apis.owner.query('SELECT * FROM local.secret');
  await flush(pipe);
  await b.kernel.step();
  expect([list.length, b.kernel.router.buses().filter(({ name }) => name === 'local.secret')]).toEqual([0, []]);
  expect((await joined(a.kernel, 'SELECT * FROM local.secret')).list.length).toBe(1);
});

test('a commit larger than any message is atomic', async () => {
  const things = [new ThingImpl('x'), new ThingImpl('y')];
  const { kernel } = await publisher({}, ...things);
  const { pipe, list } = await joined(kernel);
  for (const thing of things) thing.setNextData(new Uint8Array(3_000_000).fill(7));
  await kernel.step();
  const states = new Set();
  while (pipe.toB.deliver(1)) {
    await settle();
    states.add([...list].map(({ data }) => `${data.length} ${data.at(-1)}`).join());
  }
  expect([...states]).toEqual(['0 undefined,0 undefined', '3000000 7,3000000 7']);
});

test('a reader that stops reading costs bounded memory, is told what it missed, and ends on the last values', async () => {
  const thing = new ThingImpl('t');
  const { kernel } = await publisher({ maxBacklogBytes: 1_000_000 }, thing);
  const [slow, quick] = [await joined(kernel), await joined(kernel)];
  const heard = { pings: 0, sure: [], quickPings: 0 };
  slow.list.at(0).onPing(() => heard.pings++);
  slow.list.at(0).onSure((count) => heard.sure.push(count));
  quick.list.at(0).onPing(() => heard.quickPings++);
  for (let count = 1; count <= 200; count++) {
    thing.setNextData(new Uint8Array(50_000).fill(count));
    if (count === 100) thing.setNextOther(42);
    thing.emitPing(count);
    thing.emitSure(count, '');
    await kernel.step();
    await flush(quick.pipe);
  }
  expect(slow.pipe.toB.bytes).toBeLessThan(400_000);
  await flush(slow.pipe);
  expect([slow.list.at(0).data[0], slow.list.at(0).other, heard.quickPings]).toEqual([200, 42, 200]);
  expect(heard.sure).toEqual(Array.from({ length: 200 }, (_, index) => index + 1));
  const lost = 200 - heard.pings;
  expect(slow.lines).toEqual([expect.stringContaining(`missed ${lost + lost - 1} of`)]);
});

test('a tap sees every commit of a reader that lags, each with its values and its time', async () => {
  const thing = new ThingImpl('t');
  const { kernel } = await publisher({ maxBacklogBytes: 1_000_000 }, thing);
  const { client, pipe, list, lines } = await joined(kernel);
  const seen = [];
  const note = (kind) => (replica) => seen.push([kind, list.at(0).level, replica.lastCommitTime]);
  const tap = { added: () => seen.push('added'), updated: note('updated'), emitted: note('emitted') };
  const tapped = client.inspector.open('SELECT * FROM a.b', { tap });
  await flush(pipe);
  const flood = async (count, each) => {
    const before = pipe.toB.bytes;
    for (let level = 1; level <= count; level++) {
      thing.setNextLevel(level);
      thing.setNextData(new Uint8Array(10_000).fill(level));
      thing.emitPing(level);
      await kernel.step();
      each?.(level);
    }
    expect(pipe.toB.bytes - before).toBeLessThan(400_000);
    await flush(pipe);
  };
  const committed = ['added'];
  await flood(90, (level) =>
    committed.push(...['updated', 'emitted'].map((kind) => [kind, level, thing.lastCommitTime])),
  );
  expect([seen, lines]).toEqual([committed, []]);

  tapped.close();
  await flush(pipe);
  await flood(200);
  expect([seen.length, list.at(0).level]).toEqual([committed.length, 200]);
  expect(lines).toEqual([expect.stringContaining('missed')]);
});

test('confirmed data past the backlog limit closes the link with the reason', async () => {
  const thing = new ThingImpl('t');
  const { kernel } = await publisher({ maxBacklogBytes: 1_000_000 }, thing);
  const { pipe, list } = await joined(kernel);
  const call = outcomeOf(list.at(0).slow());
  for (let count = 0; count < 30; count++) {
    thing.emitSure(count, 'x'.repeat(50_000));
    await kernel.step();
  }
  await flush(pipe);
  expect(await pipe.links[1].closed).toContain('maxBacklogBytes (1000000)');
  expect([list.length, call.code]).toEqual([0, 'peer-lost']);
});

test('a query past the limit of its link is refused by name', async () => {
  const { kernel } = await publisher({ maxQueriesPerLink: 1 }, new ThingImpl('t'));
  const { client, pipe, list } = await joined(kernel);
  const second = outcomeOf(client.query('SELECT * FROM a.b WHERE level = 0'));
  await flush(pipe);
  expect(second).toMatchObject({ code: 'limit-exceeded', message: expect.stringContaining('maxQueriesPerLink (1)') });
  expect(list.length).toBe(1);
});

test('a gateway shows what it sees, one hop deep', async () => {
  const [gateway, near, far] = await Promise.all(['g', 'n', 'f'].map((name) => publisher({}, new ThingImpl(name))));
  const side = clientInMemory('gateway-client');
  onTestFinished(() => side.router.close('done'));
  const pipes = [
    [gateway, near],
    [near, far],
  ].map(([a, b]) => linkInMemory(a.kernel.router, b.kernel.router));
  pipes.push(linkInMemory(gateway.kernel.router, side.router));
  await flush(...pipes);
  const opening = Promise.all(
    ['a.b', 'local.kernel'].map((bus) => side.client.query(`SELECT * FROM ${bus} WHERE name != "clock"`)),
  );
  await flush(...pipes);
  const [things, local] = await opening;
  expect([[...things].map(({ name }) => name).sort(), [...local].filter(({ name }) => name === 'api').length]).toEqual([
    ['g', 'n'],
    1,
  ]);
  pipes[0].cut();
  await flush(...pipes);
  expect([...things].map(({ name }) => name)).toEqual(['g']);
});

test('a kernel that dials again is let in before its old link expires, whichever has the lower id', async () => {
  const redial = async ([listenerId, diallerId]) => {
    const [listener, dialler] = [new LinkEnd({ id: listenerId }), new LinkEnd({ id: diallerId })];
    const cable = await TcpProxy.start((await listener.listen()).url);
    await dialler.dial({ url: cable.url }).first;
    await expect.poll(() => listener.peers).toEqual(['app']);
    cable.cutDiallers();
    expect(await listener.history[0].closed).toBe('a new link replaces it');
    await expect.poll(() => [listener.peers, dialler.peers]).toEqual([['app'], ['app']]);
  };
  await Promise.all(['ab', 'ba'].map(redial));
});
