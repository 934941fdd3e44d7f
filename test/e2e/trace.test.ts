import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { sen, startSen } from '../support/sen.js';

function project(kernel) {
  const component = (name, thread) => ({
    name,
    thread,
    freqHz: 100,
    imports: ['work'],
    objects: [{ name, class: 'work.Busy' }],
  });
  return tempFolder({
    'work/stl/work.stl': 'package work; class Worker {}',
    'work/src/index.ts': `import { WorkerBase } from '../gen/work.js';
      export class Busy extends WorkerBase {
        update() { for (const end = performance.now() + 0.5; performance.now() < end; ); }
      }`,
    'run.yaml': JSON.stringify({ kernel, build: [component('near', false), component('far', true)] }),
    'trace.json': 'left from an earlier run',
  });
}

function phasesOf(events, track) {
  const { tid } = events.find(({ name, args }) => name === 'thread_name' && args.name === track);
  return events.filter((event) => event.ph === 'X' && event.tid === tid);
}

test('a trace has every phase of every component, on one clock for all threads', async () => {
  const cwd = project({ runMode: 'virtualTimeRunning', appName: 'a "quoted" name' });
  expect(await sen(['run', 'run.yaml', '--for', '1s', '--trace', 'trace.json'], { cwd })).toMatchObject({ code: 0 });
  const events = JSON.parse(readFileSync(join(cwd, 'trace.json'), 'utf8'));
  expect(events[0]).toMatchObject({ name: 'process_name', args: { name: 'a "quoted" name' } });
  const [near, far] = ['near', 'far (thread)'].map((track) => {
    const phases = phasesOf(events, track);
    expect(phases.map(({ name }) => name).join(' ')).toMatch(/^(commit )+(drain update commit ){100}commit$/);
    for (const [index, { ts }] of phases.slice(1).entries())
      expect(ts).toBeGreaterThanOrEqual(phases[index].ts + phases[index].dur);
    return phases.filter(({ name }) => name === 'update');
  });
  for (const { dur } of [...near, ...far]) expect(dur).toBeGreaterThanOrEqual(500);
  for (let step = 1; step < 100; step++) {
    expect(near[step].ts).toBeGreaterThan(far[step - 1].ts);
    expect(far[step].ts).toBeGreaterThan(near[step - 1].ts);
  }
});

test('a killed kernel leaves whole events, and a file that cannot be written is refused', async () => {
  const cwd = project({});
  const read = () => readFileSync(join(cwd, 'trace.json'), 'utf8');
  const running = startSen(['run', 'run.yaml', '--trace', 'trace.json'], { cwd });
  const tracksThatUpdate = () => new Set(read().match(/(?<="update".*"tid":)\d+/g)).size;
  await expect.poll(tracksThatUpdate, { timeout: 20_000 }).toBe(3); // The kernel's own component is the third.
  await running.stop('SIGKILL');
  const events = JSON.parse(`${read()}]`);
  for (const track of ['near', 'far (thread)']) expect(phasesOf(events, track).length).toBeGreaterThan(3);

  const refused = await sen(['run', 'run.yaml', '--trace', join('missing', 'trace.json')], { cwd });
  expect(refused.code).toBe(1);
  expect(refused.stderr).toMatch(/cannot write the trace to missing.trace\.json: ENOENT/);
});
