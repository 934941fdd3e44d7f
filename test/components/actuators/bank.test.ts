import { history } from 'sen-ts';
import { expect, test } from 'vitest';
import { filesOf } from '../../support/doc-examples.js';
import { outcomeOf } from '../../support/rig.js';
import { steppedKernel } from '../../support/test-kernel.js';

const MS = 1_000_000n;

async function start(values = {}, { freqHz = 100, files = {}, imports = [] } = {}) {
  const objects = [{ name: 'bank', class: 'actuators.Bank', bus: 'my.bus', count: 2, ...values }];
  const kernel = await steppedKernel(
    { build: [{ name: 'robot', freqHz, imports: ['actuators', ...imports], objects }] },
    files,
  );
  const bank = (await kernel.query('SELECT actuators.Bank FROM my.bus')).get('bank');
  /** The setpoints of one actuator in the next cycles. */
  const course = async (cycles: number, actuator = 0) => {
    const values = [];
    while (values.length < cycles) values.push((await kernel.step(), Number(bank.desired[actuator].toFixed(9))));
    return values;
  };
  return { kernel, bank, course };
}

test('a command over 1 s stands at half after 50 cycles, and its waiter is answered at its target', async () => {
  const { kernel, bank } = await start();
  const observations = history(bank, 'observation');
  const waiter = outcomeOf(bank.commandAndWait([{ actuator: 0, target: 10, duration: 1000n * MS }]));
  await kernel.step(50);
  expect([bank.desired, bank.active]).toEqual([[5, 0], true]);
  await kernel.step(49);
  expect(waiter.state).toBe('pending');
  await kernel.step();
  const last = { iteration: 99n, time: 1000n * MS, desired: [10, 0], observed: [10, 0], frequency: 100 };
  expect([waiter.value, bank.active, observations.newest.value, observations.length]).toEqual([last, false, last, 101]);
});

test('commands go directly, at a speed or at an iteration, one after the other, and a batch starts at once', async () => {
  const { bank, course } = await start({ desired: [1, 0] });
  const queued = outcomeOf(
    bank.command([
      { actuator: 0, target: 2 },
      { actuator: 0, target: 4 },
      { actuator: 0, target: 1.5, speed: 100 },
      { actuator: 0, target: 5.5, iteration: 8n },
      { actuator: 0, target: 0, iteration: 3n },
      { actuator: 1, target: 7 },
    ]),
  );
  expect([await course(1), bank.desired[1], queued.state]).toEqual([[2], 7, 'fulfilled']);
  expect(await course(10)).toEqual([4, 3, 2, 1.5, 2.5, 3.5, 4.5, 5.5, 0, 0]);
});

test('a chain of durations that are no multiples of the cycle does not drift', async () => {
  const { kernel, bank } = await start({}, { freqHz: 30 });
  const batch = Array.from({ length: 40 }, (_, at) => ({ actuator: 0, target: at, duration: 50n * MS }));
  expect((await kernel.until(bank.commandAndWait(batch))).time).toBe(2000n * MS);
});

test.each([{ speed: 1 }, { duration: 1000n * MS }])('commands shorter than a cycle save up no time', async (long) => {
  const { kernel, bank, course } = await start();
  const short = Array.from({ length: 100 }, (_, at) => ({ actuator: 0, target: (at + 1) / 1000, speed: 1 }));
  void bank.command([...short, { actuator: 0, target: 1.1, ...long }]);
  await kernel.step(99);
  expect(await course(3)).toEqual([0.1, 0.11, 0.12]);
});

test('an overwritten or purged command fails its waiter, and reinit goes back', async () => {
  const { kernel, bank, course } = await start({ desired: [1, 0] });
  const slow = (actuator) => outcomeOf(bank.commandAndWait([{ actuator, target: 101, speed: 100 }]));
  const [first, second] = [slow(0), slow(1)];
  expect(await course(2)).toEqual([2, 3]);
  void bank.command([{ actuator: 0, target: 0, duration: 30n * MS, overwrite: true }]);
  expect(await course(4)).toEqual([2, 1, 0, 0]);
  expect([first.message, second.state]).toEqual(['a command of the batch was overwritten', 'pending']);
  void bank.purge();
  expect([await course(2, 1), second.message, bank.active]).toEqual([
    [6, 6],
    'a command of the batch was purged',
    false,
  ]);
  await kernel.until(bank.reinit());
  expect(bank.desired).toEqual([1, 0]);
});

test('a batch that overfills a queue, or has a mistake, queues nothing', async () => {
  const { kernel, bank } = await start({ queueSize: 2 });
  const long = { actuator: 0, target: 1, duration: 10_000n * MS };
  await kernel.until(bank.command([long, long]));
  const mistakes = [
    [long, 'the queue of actuator 0 is full'],
    [{ actuator: 2, target: 1 }, 'there is no actuator 2'],
    [{ actuator: 1, target: NaN }, 'expected a finite target'],
    [{ actuator: 1, target: 1, speed: 0 }, 'expected a speed above 0'],
    [{ ...long, speed: 1 }, 'expected one of'],
  ];
  for (const [command, text] of mistakes) {
    await expect(kernel.until(bank.commandAndWait([{ actuator: 1, target: 9 }, command]))).rejects.toThrow(
      `batch[1]: ${text}`,
    );
  }
  expect(bank.desired[1]).toBe(0);
  await kernel.until(bank.command([{ ...long, overwrite: true }, long]));
  await expect(start({ desired: [1] })).rejects.toThrow('desired: expected 2 numbers');
});

test("the manual's driver gives the initial state, and is driven", async () => {
  const { kernel, bank } = await start(
    { class: 'motor.Motor', count: 1 },
    { files: filesOf('actuators.md'), imports: ['motor'] },
  );
  expect(bank.desired).toEqual([3]);
  void bank.command([{ actuator: 0, target: 7 }]);
  await kernel.step(3);
  expect(bank.observation).toMatchObject({ desired: [7], observed: [6] });
});
