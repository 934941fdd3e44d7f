import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { notesRig, startCluster, startServer, startTap, watch } from './rig.js';

const QUICK = { kernel: { linkTimeout: '3 s' } };

/** Commits until the readers have a group. The server has then carried the last commit once. */
async function untilShared(writer, name, readers, { seen, client }) {
  let count = 0;
  await expect
    .poll(async () => {
      const text = `warm-up ${++count}.`;
      await writer.write(text);
      await expect.poll(() => readers.every((reader) => reader.read(name) === text)).toBe(true);
      await client.flush();
      return seen.filter(({ data }) => data.includes(text)).map(({ subject }) => subject.split('.')[1]);
    })
    .toEqual(['from']);
}

test('twenty kernels share a bus over three nodes, and converge after one node is killed', async (context) => {
  const cluster = await startCluster(context, 3);
  const rig = notesRig();
  const names = Array.from({ length: 20 }, (_, index) => `k${index}`);
  const servers = cluster.map(({ url }) => url);
  const kernels = await Promise.all(names.map((name) => rig.start(name, { servers })));
  const writeAll = (text) => Promise.all(kernels.map((kernel, index) => kernel.write(`${text} ${index}`)));
  const converged = (text) =>
    expect
      .poll(() => kernels.map((kernel) => [kernel.notes.length, ...names.map(kernel.read)]))
      .toEqual(kernels.map(() => [20, ...names.map((_, index) => `${text} ${index}`)]));
  for (const round of ['one', 'two', 'three']) {
    await writeAll(round);
    await converged(round);
  }

  const usersOf = ({ url }) => rig.logged(`connected to ${url}\n`).length;
  const busiest = cluster.toSorted((a, b) => usersOf(b) - usersOf(a))[0]!;
  expect(usersOf(busiest)).toBeLessThan(20);
  const killed = busiest.running.stop('SIGKILL');
  await writeAll('during');
  await killed;
  await converged('during');
  expect(rig.logged(`lost the connection to ${busiest.url}`)).toHaveLength(usersOf(busiest));
  await writeAll('after');
  await converged('after');

  await kernels.pop()!.handle.stop();
  await expect.poll(() => kernels.map(({ notes }) => notes.length)).toEqual(kernels.map(() => 19));
});

test('a commit is published once, reaches only those who asked, and may exceed the payload limit', async (context) => {
  const server = await startServer(context, 'max_payload: 65536');
  const { seen, client } = await watch(server.url);
  const tap = await startTap(server.port);
  const rig = notesRig();
  const nats = { servers: [server.url] };
  const writer = await rig.start('writer', nats);
  const readers = await Promise.all(['a', 'b', 'c'].map((name) => rig.start(name, nats)));
  const outsider = await rig.start('outsider', { servers: [tap.url] }, { bus: 'other.bus' });
  await untilShared(writer, 'writer', readers, { seen, client });

  const commit = async (text) => {
    await client.flush();
    seen.length = 0;
    await writer.write(text);
    await expect.poll(() => readers.every((reader) => reader.read('writer') === text)).toBe(true);
    await client.flush();
    return seen.reduce((sum, { data }) => sum + data.length, 0) / text.length;
  };
  // Above the payload limit, and above the size at which a link cuts fragments of its own.
  for (const size of [100_000, 2_500_000]) {
    const copies = await commit(`large ${randomBytes(size).toString('hex')}`);
    expect(copies).toBeGreaterThan(1);
    expect(copies).toBeLessThan(1.05);
  }

  await commit('not for the outsider');
  const heard = (text) => tap.received.some((message) => message.includes(text));
  await commit('for whoever asks');
  const joined = await outsider.handle.query('SELECT * FROM my.bus');
  await untilShared(writer, 'writer', readers, { seen, client });
  await commit('asked for');
  await expect.poll(() => heard('asked for')).toBe(true);
  expect(['large', 'for the outsider'].filter(heard)).toEqual([]);

  // The answer to a later query shows that the writer knows of the closing.
  joined.close();
  await outsider.handle.query('SELECT * FROM my.bus WHERE text = "never"');
  await untilShared(writer, 'writer', readers, { seen, client });
  // More than a channel has on its way at a time, as a commit and as a snapshot.
  expect(await commit(`huge ${'x'.repeat(12_000_000)}`)).toBeLessThan(1.05);
  const later = await rig.start('later', nats);
  await expect.poll(() => later.read('writer')?.length).toBe(12_000_005);
  expect(heard('huge')).toBe(false);
  expect([...rig.logged('ended'), ...rig.logged('[warning]')]).toEqual([]);
});

test('a lost message resynchronises that link alone, also if it was the last', async (context) => {
  const server = await startServer(context);
  const { seen, client } = await watch(server.url);
  const tap = await startTap(server.port);
  const rig = notesRig();
  const writer = await rig.start('writer', { servers: [server.url] }, QUICK);
  const lucky = await rig.start('lucky', { servers: [server.url] }, QUICK);
  const unlucky = await rig.start('unlucky', { servers: [tap.url] }, QUICK);
  await untilShared(writer, 'writer', [lucky, unlucky], { seen, client });
  const removed: string[] = [];
  lucky.notes.onRemoved(({ name }) => removed.push(`lucky lost ${name}`));
  unlucky.notes.onRemoved(({ name }) => removed.push(`unlucky lost ${name}`));

  for (const subject of new Set(seen.map((it) => it.subject).filter((it) => !it.includes('.from.')))) {
    client.publish(subject, 'from another program');
    client.publish(subject);
  }
  let losses = 0;
  tap.loses = (message) => message.includes('the last word') && ++losses === 1;
  await writer.write('the last word');
  await expect.poll(() => unlucky.read('writer')).toBe('the last word');
  expect(removed).toEqual(['unlucky lost writer']);
  expect(rig.logged('ended: a message was lost on its way through NATS')).toHaveLength(2);
});

test('kernels wait for a server, notice when it has gone, and find each other when it is back', async (context) => {
  const first = await startServer(context);
  await first.running.stop();
  const rig = notesRig();
  const options = { kernel: { linkTimeout: '1 s' } };
  const [a, b] = await Promise.all(['a', 'b'].map((name) => rig.start(name, { servers: [first.url] }, options)));
  expect(rig.logged(`cannot connect to ${first.url}: connection refused`)).toHaveLength(2);

  const second = await startServer(context, '', first.port);
  await expect.poll(() => b!.read('a')).toBe('');
  await second.running.stop('SIGKILL');
  await a!.write('meanwhile');
  await expect.poll(() => b!.notes.length).toBe(1);
  expect(rig.logged('the peer has been silent for 1 s')).not.toEqual([]);
  await startServer(context, '', first.port);
  await expect.poll(() => b!.read('a')).toBe('meanwhile');
});
