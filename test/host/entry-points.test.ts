import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Component } from 'sen-ts';
import { startKernel } from 'sen-ts/host';
import { startTestKernel, type TestKernelOptions } from 'sen-ts/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { COUNTER_CONFIG, COUNTER_PACKAGE } from '../support/counter-package.js';
import { tempFolder } from '../support/folders.js';

const counterConfig = (more = '') =>
  join(tempFolder({ ...COUNTER_PACKAGE, 'app.yaml': COUNTER_CONFIG + more }), 'app.yaml');

describe('sen-ts/host', () => {
  test('runs a file in real time, and leaves the process alone', async () => {
    const listeners = () =>
      ['SIGINT', 'uncaughtException', 'unhandledRejection'].map((it) => process.listenerCount(it));
    const before = listeners();
    const kernel = await startKernel(pathToFileURL(counterConfig()));
    onTestFinished(async () => void (await kernel.stop()));
    const counters = await kernel.query('SELECT demo.Counter FROM my.bus');
    expect(await counters.get('c1').add(1000)).toBeGreaterThanOrEqual(1000n);
    expect(listeners()).toEqual(before);
    await expect(kernel.advance('1 s')).rejects.toMatchObject({ code: 'invalid-state' });
    expect(await kernel.stop(3)).toBe(3);
    expect(counters.length).toBe(0);
    await expect(kernel.query('SELECT * FROM my.bus')).rejects.toThrow('has stopped, with exit code 3');
  });

  test('rejects a wrong object with its path', async () => {
    await expect(startKernel({ kernel: { timeScale: -1 } })).rejects.toMatchObject({
      code: 'invalid-file',
      message: expect.stringContaining('kernel.timeScale'),
    });
  });
});

describe('sen-ts/testing', () => {
  async function start(options: TestKernelOptions) {
    const kernel = await startTestKernel(options);
    onTestFinished(async () => void (await kernel.stop()));
    return kernel;
  }

  test('steps a configuration without its shell and ether', async () => {
    const kernel = await start({ config: counterConfig('load: [{name: shell}, {name: ether}]') });
    const counter = (await kernel.query('SELECT demo.Counter FROM my.bus')).get('c1');
    expect(counter.value).toBe(0n);
    await kernel.step(3);
    expect([counter.value, kernel.time]).toEqual([6n, 300_000_000n]);
    await kernel.advance('150 ms');
    await kernel.step();
    expect([counter.value, kernel.time]).toEqual([10n, 500_000_000n]);

    const sum = counter.add(5);
    await kernel.step();
    expect(await sum).toBe(15n);
    await expect(kernel.until(counter.add(13))).rejects.toThrow('unlucky');
    await kernel.until(() => counter.value > 30n);
    expect(counter.value).toBe(31n);
    await expect(kernel.until(() => counter.paused, '1 s')).rejects.toMatchObject({ code: 'timeout' });
    expect((await kernel.query('SELECT sen.components.shell.Shell FROM local.shell')).length).toBe(0);
  });

  test.each([7, 30, 59.94, 1000])('each step is one cycle at %d Hz', async (freqHz) => {
    let cycles = 0;
    class Probe extends Component {
      override update = () => void cycles++;
    }
    const kernel = await start({ plugin: Probe, freqHz });
    for (let step = 1; step <= 100; step++) {
      await kernel.step();
      expect(cycles).toBe(step);
    }
  });

  test('keeps the log, and does not wait for a kernel that has stopped', async () => {
    class Probe extends Component {
      override update(api) {
        api.log.info(`gain ${api.config.gain}`);
        api.requestKernelStop(4);
      }
    }
    const kernel = await start({ plugin: Probe, settings: { gain: 2 } });
    await expect(kernel.until(() => false)).rejects.toThrow('exit code 4');
    expect(kernel.logs).toEqual([expect.stringContaining('[test] [info] gain 2')]);
  });

  test('steps while the timers are faked', async () => {
    const kernel = await start({ plugin: class extends Component {} });
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    await kernel.step(30);
    expect(kernel.time).toBe(1_000_000_000n);
  });
});
