import { expect, test } from 'vitest';
import { FEEDBACK_COMPONENTS, FEEDBACK_PACKAGE } from '../support/feedback-model.js';
import { objectIn, systemIn } from '../support/system.js';

const SECOND = 1_000_000_000n;
const [A, B, C] = FEEDBACK_COMPONENTS;
const VIRTUAL = { runMode: 'virtualTime', clockBus: 'loop.clocks' };
const threaded = (component) => ({ ...component, thread: true });

function startClock(system, name, build, kernel = {}) {
  return system.start({ kernel: { ...VIRTUAL, appName: name, clockName: name, ...kernel }, build });
}

async function masterAndNodes(system) {
  const client = await system.connect();
  const clocks = await client.query('SELECT * FROM loop.clocks');
  return { clocks, master: await objectIn(clocks, 'master'), nodes: await client.query('SELECT * FROM loop.bus') };
}

/** Runs the model with these components in each process, and gives each node's hash of all that it saw. */
async function traceOf(system, placement, seconds) {
  const master = { clockMaster: true, expectClocks: placement.length };
  const kernels = placement.map((build, index) => startClock(system, `k${index}`, build, index === 0 ? master : {}));
  const view = await masterAndNodes(system);
  await view.master.advanceTime(BigInt(seconds) * SECOND);
  const nodes = await Promise.all(['a', 'b', 'c'].map((name) => objectIn(view.nodes, name)));
  await expect.poll(() => nodes.map(({ cycles }) => cycles)).toEqual([60, 50, 7].map((hz) => hz * seconds));
  const traces = nodes.map(({ trace }) => trace);
  for (const { code, stderr } of await Promise.all(kernels.map((kernel) => kernel.stop()))) {
    expect({ code, problems: stderr.match(/.*\[(warning|error)\].*/g) }).toEqual({ code: 0, problems: null });
  }
  await expect.poll(() => view.clocks.length).toBe(0);
  return traces;
}

test('over 10,000 steps, a model gives one trace in one thread, in threads and in processes, run after run', async () => {
  const system = systemIn(FEEDBACK_PACKAGE);
  const expected = await traceOf(system, [[A, B, C]], 100);
  for (const trace of expected)
    expect(trace).toContain('added,answer,changed,failure,greeted,nudge,pulse,removed,update');
  const inThreads = [[A, B, C].map(threaded)];
  const inProcesses = [[A], [B], [C]];
  for (const placement of [[[C, B, A]], inThreads, inThreads, inProcesses, inProcesses]) {
    expect(await traceOf(system, placement, 100)).toEqual(expected);
  }
}, 240_000);

test('so it does with threads in several processes, and a master that has no component', async () => {
  const system = systemIn(FEEDBACK_PACKAGE);
  const expected = await traceOf(system, [[A, B, C]], 10);
  expect(await traceOf(system, [[], [threaded(A), B], [threaded(C)]], 10)).toEqual(expected);
});

test('clocks join and leave between steps, and one that is killed is reported', async () => {
  const system = systemIn(FEEDBACK_PACKAGE);
  const first = startClock(system, 'first', [A], { clockMaster: true });
  const { master, clocks, nodes } = await masterAndNodes(system);
  await master.advanceTime(SECOND);

  const late = startClock(system, 'late', [B]);
  const doomed = startClock(system, 'doomed', [C]);
  const [a, b, c] = await Promise.all(['a', 'b', 'c'].map((name) => objectIn(nodes, name)));
  await expect
    .poll(async () => (await master.advanceTime(0n), [clocks.get('late')?.time, clocks.get('doomed')?.time]))
    .toEqual([SECOND, SECOND]);
  await master.advanceTime(SECOND);
  await expect.poll(() => [a.cycles, b.cycles, c.cycles, clocks.get('late').time]).toEqual([120, 50, 7, 2n * SECOND]);
  await expect(clocks.get('late').processNoFlush(SECOND)).rejects.toThrow('this clock follows the master in first');

  const advancing = master.advanceTime(20n * SECOND);
  await expect.poll(() => c.cycles).toBeGreaterThan(7);
  await doomed.stop('SIGKILL');
  await advancing;
  await expect.poll(() => [a.cycles, b.cycles]).toEqual([22 * 60, 21 * 50]);
  expect(first.stderr).toContain('lost the clock of doomed: the steps go on without it');

  await late.stop();
  await master.advanceTime(SECOND);
  await expect.poll(() => a.cycles).toBe(23 * 60);
  expect(first.stderr).not.toContain('lost the clock of late');
});

test('a new master carries on where the lost one left its followers, and two masters refuse to step', async () => {
  const system = systemIn(FEEDBACK_PACKAGE);
  const settings = { clockMaster: true, expectClocks: 2 };
  const old = startClock(system, 'old', [], settings);
  const follower = startClock(system, 'follower', [A]);
  const { master, clocks, nodes } = await masterAndNodes(system);
  await master.advanceTime(SECOND);
  await old.stop('SIGKILL');
  await follower.waitFor('lost the clock of old: time stands until a master comes');
  await expect.poll(() => clocks.get('master')).toBeUndefined();

  startClock(system, 'new', [], settings);
  const next = await objectIn(clocks, 'master');
  await next.advanceTime(SECOND);
  await expect.poll(() => [next.time, nodes.get('a').cycles]).toEqual([2n * SECOND, 120]);

  startClock(system, 'rival', [], settings);
  await expect
    .poll(() => next.advanceTime(0n).catch(({ message }) => message))
    .toBe('loop.clocks has a second master, in rival');
});

test('a master that runs by itself drives the others until its end', async () => {
  const system = systemIn(FEEDBACK_PACKAGE);
  const running = { ...VIRTUAL, runMode: 'virtualTimeRunning', clockMaster: true, expectClocks: 2 };
  const master = system.start({ kernel: running, build: [threaded(A)] }, ['--for', '3s']);
  startClock(system, 'follower', [B]);
  expect((await master.exited).code).toBe(0);
  const nodes = await (await system.connect()).query('SELECT * FROM loop.bus');
  expect([...nodes].find(({ name }) => name === 'b').cycles).toBe(150);
});
