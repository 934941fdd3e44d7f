import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { GAUGE, pump, pumpSystem } from '../support/pump-package.js';
import { outcomeOf } from '../support/rig.js';
import { TcpProxy } from '../support/tcp-proxy.js';

const MB = 1_000_000;
const dialling = ({ url }) => ({ peers: [url] });

async function cycles(source, count) {
  const goal = source.count + count;
  await expect.poll(() => source.count).toBeGreaterThanOrEqual(goal);
}

/** Pauses a pump, and waits until the gauge shows its last state. */
async function expectLastState(source, gauge) {
  await source.setNextPaused(true);
  await source.echo('after the last update');
  const { name, count, small, block } = source;
  await expect.poll(() => gauge.seen()).toContain([name, count, small, block.length, block[0]].join(' '));
}

test('a reader that stops during a flood costs bounded memory, holds nobody up, and ends on the last values', async () => {
  const start = pumpSystem();
  const owner = await start('owner', [pump('p')], { kernel: { maxBacklogBytes: 8 * MB } });
  const cable = await TcpProxy.start(owner.url);
  const reader = await start('reader', [GAUGE], { ether: dialling(cable) });
  await reader.waitFor('<+p>');
  const source = await owner.find('p');
  const before = await source.memory();

  cable.stall();
  await source.setNextBlockBytes(MB);
  await cycles(source, 30);
  await source.setNextSmall(42);
  await cycles(source, 70);
  expect((await source.memory()) - before).toBeLessThan(12 * MB);

  await source.setNextPaused(true);
  cable.resume();
  await expectLastState(source, await reader.find('gauge'));
  expect([source.small, reader.told(), reader.ended()]).toEqual([42, ['+p'], []]);
  expect(reader.stderr).toMatch(/could not keep up with sim, and missed \d+/);
  expect(cable.bytesDown).toBeLessThan(12 * MB);
});

test("a joiner's snapshot of 30 times the backlog limit takes as long as its link needs", async () => {
  const start = pumpSystem();
  const owner = await start('owner', [pump('p')], { kernel: { maxBacklogBytes: MB } });
  const source = await owner.find('p');
  await Promise.all(Array.from({ length: 30 }, (_, index) => source.spawn(`big${index}`, MB)));
  const cable = await TcpProxy.start(owner.url);
  cable.stallAfter = 3 * MB;
  const reader = await start('reader', [GAUGE], { ether: dialling(cable) });
  await expect.poll(() => cable.bytesDown).toBeGreaterThan(3 * MB);
  await cycles(source, 30);
  expect(reader.told()).toEqual([]);

  cable.resume();
  await expectLastState(source, await reader.find('gauge'));
  await expect.poll(() => reader.told().length).toBe(31);
  expect([reader.told().includes('gap'), reader.ended(), owner.ended()]).toEqual([false, [], []]);
});

test('when publishers and readers are killed and restarted, all comes back once, but for what was deleted', async () => {
  const start = pumpSystem();
  const cable = await TcpProxy.start();
  const startReader = () => start('reader', [GAUGE], { ether: dialling(cable) });
  let reader = await startReader();
  const startOwner = async (...names) => {
    const running = await start(
      'owner',
      names.map((name) => pump(name)),
    );
    cable.forwardTo(running.url);
    return running;
  };
  let owner = await startOwner('p', 'q');
  await reader.waitFor('<+q>');
  const call = outcomeOf((await reader.find('p')).never());
  await owner.stop('SIGKILL');
  await expect.poll(reader.told).toEqual(['+p', '+q', '-p', '-q']);
  await expect.poll(() => call.code).toBe('peer-lost');

  owner = await startOwner('p', 'q');
  await expect.poll(() => reader.told().length).toBe(6);
  await owner.stop('SIGKILL');
  owner = await startOwner('p');
  await expect.poll(reader.told).toEqual(['+p', '+q', '-p', '-q', '+p', '+q', '-p', '-q', '+p']);

  for (let restart = 0; restart < 2; restart++) {
    await reader.stop('SIGKILL');
    reader = await startReader();
  }
  await expectLastState(await owner.find('p'), await reader.find('gauge'));
  await expect.poll(reader.told).toEqual(['+p']);
});

test('both ends notice a silent link, and link again when it heals', async () => {
  const start = pumpSystem();
  const kernel = { linkTimeout: '2 s' };
  const cable = await TcpProxy.start();
  const [owner, reader] = await Promise.all([
    start('owner', [pump('p')], { kernel }),
    start('reader', [GAUGE], { kernel, ether: dialling(cable) }),
  ]);
  cable.forwardTo(owner.url);
  await reader.waitFor('<+p>');
  cable.stall();
  for (const end of [owner, reader]) await expect.poll(end.ended).toEqual([expect.stringMatching(/silent for 2 ?s/)]);
  await expect.poll(reader.told).toEqual(['+p', '-p']);
  cable.cut();
  cable.resume();
  await expect.poll(reader.told).toEqual(['+p', '-p', '+p']);
});

test('a publisher comes back under its names before its old link has expired, restarted or not', async () => {
  const start = pumpSystem();
  const reader = await start('reader', [GAUGE]);
  const [oldCable, newCable] = [await TcpProxy.start(reader.url), await TcpProxy.start(reader.url)];
  const first = await start('owner', [pump('p', { small: 1, paused: true })], { ether: dialling(oldCable) });
  await reader.waitFor('<+p>');
  oldCable.stall();
  await first.stop('SIGKILL');

  await start('owner', [pump('p', { small: 2, paused: true })], { ether: dialling(newCable) });
  await expect.poll(reader.told).toEqual(['+p', '+p']);
  const gauge = await reader.find('gauge');
  expect(await gauge.seen()).toBe('p 0 1 0 ,p 0 2 0 ');
  expect(await gauge.smallOf('p')).toBe(2);
  oldCable.cut();
  await expect.poll(reader.told).toEqual(['+p', '+p', '-p']);
  expect([await gauge.seen(), await gauge.smallOf('p')]).toEqual(['p 0 2 0 ', 2]);

  newCable.cutDiallers();
  await expect.poll(reader.told).toEqual(['+p', '+p', '-p', '-p', '+p']);
  expect(await gauge.seen()).toBe('p 0 2 0 ');
});

test('two kernels that dial each other at the same moment end with one link', async () => {
  const start = pumpSystem();
  const cables = [await TcpProxy.start(), await TcpProxy.start()];
  const kernels = await Promise.all(
    ['a', 'b'].map((name, index) => start(name, [pump(name), GAUGE], { ether: dialling(cables[index]) })),
  );
  const connections = () => cables.map((cable) => cable.connections.size).sort();
  await expect.poll(connections).toEqual([1, 1]);
  cables.forEach((cable, index) => cable.forwardTo(kernels[1 - index].url));
  for (const kernel of kernels) await expect.poll(() => kernel.told().sort()).toEqual(['+a', '+b']);
  await cycles(await kernels[0].find('b'), 30);
  await expect.poll(connections).toEqual([0, 1]);
  for (const kernel of kernels) {
    expect([kernel.told().length, kernel.stderr.match(/linked to the kernel/g).length]).toEqual([2, 1]);
  }
});

test('peers whose clocks are a day off and keep stepping back lose nothing', async () => {
  const preload = (offset) => {
    const script = `const Real = Date;
      const now = () => Real.now() + ${offset} - 3600e3 * Math.floor(performance.now() / 100);
      globalThis.Date = class extends Real {
        constructor(...args) { super(...(args.length ? args : [now()])); }
        static now = now;
      };`;
    return { NODE_OPTIONS: `--require ${JSON.stringify(join(tempFolder({ 'clock.cjs': script }), 'clock.cjs'))}` };
  };
  const start = pumpSystem();
  const owner = await start('owner', [pump('p')], { env: preload(-86_400e3) });
  const reader = await start('reader', [GAUGE, pump('r')], { env: preload(30 * 86_400e3), ether: dialling(owner) });
  const source = await reader.find('p');
  expect(Date.now() - Number(source.lastCommitTime) / 1e6).toBeGreaterThan(86_000e3);
  expect(Number((await reader.find('r')).lastCommitTime) / 1e6 - Date.now()).toBeGreaterThan(86_000e3);
  await cycles(source, 50);
  const gauge = await reader.find('gauge');
  expect(await gauge.outcomes('p')).toBe('answer timeout');
  await expectLastState(source, gauge);
  expect([reader.told().sort(), reader.ended(), owner.ended()]).toEqual([['+p', '+r'], [], []]);
});
