import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { formatDiagnostics } from '../../../compiler/text/diagnostics.js';
import { loadConfig } from '../../../host/config/load-config.js';
import { planKernel } from '../../../host/config/plan-kernel.js';
import { PackageLoader } from '../../../host/packages/index.js';
import { COUNTER_CONFIG, COUNTER_PACKAGE } from '../../support/counter-package.js';
import { writeFiles } from '../../support/folders.js';

let folder: string;
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'sen-test-'));
  writeFiles(folder, {
    ...COUNTER_PACKAGE,
    'meter/stl/meter.stl': 'package meter; struct Configuration { gain : f64 = 2, label : string, priority : u8 }',
    'meter/src/index.ts': "import { Component } from 'sen-ts'; export default class extends Component {}",
    'broken/stl/broken.stl': 'package broken;\nstruct A { x : f65 }',
  });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function load(text: string) {
  writeFileSync(join(folder, 'app.yaml'), text);
  return loadConfig(join(folder, 'app.yaml'), { env: {} });
}
const headings = (text: string) => text.split('\n').flatMap((line) => /[\w.]+:\d+:\d+: .*/.exec(line) ?? []);
const errorsOf = (text: string) =>
  load(text).then(
    () => [],
    (error) => headings(error.message),
  );
const warningsOf = async (text: string) => headings(formatDiagnostics((await load(text)).warnings));
const withObjects = (...objects: string[]) =>
  `build:\n- name: sim\n  imports: demo\n  objects:\n${objects.map((object) => `  - {${object}}\n`).join('')}`;
const sample = (values: string) => withObjects(`name: s, class: demo.Sample,\n     ${values}`);
const valuesOf = async (values: string) => (await load(sample(values))).checked.components[0].objects[0].values;

describe('values', () => {
  test('stay exact', async () => {
    const given = 'big: 18446744073709551615, low: -9223372036854775808, real: -0, period: 1.5 min, bytes: [1, 2]';
    expect(await valuesOf(`${given}, when: 2026-01-31T23:59:59.123456789Z`)).toEqual({
      big: 2n ** 64n - 1n,
      low: -(2n ** 63n),
      real: -0,
      period: 90_000_000_000n,
      bytes: new Uint8Array([1, 2]),
      when: 1769903999123456789n,
    });
  });

  test('a number or a boolean for a string keeps its text, and a scalar stands for a list of one', async () => {
    expect(
      await valuesOf('text: 1.10, texts: 007, maybe: True, shape: {type: demo.Circle, value: {label: 0x1F}}'),
    ).toEqual({
      text: '1.10',
      texts: ['007'],
      maybe: 'True',
      shape: { type: 'Circle', value: { radius: 0, label: '0x1F' } },
    });
  });

  test('a variant may leave out its value', async () => {
    expect(await valuesOf('shape: {type: Square}')).toEqual({ shape: { type: 'Square', value: { side: 0 } } });
  });

  test.each([
    ['small: 256', /^app.yaml:6:13: error: s.small: .*256/],
    ['three: [1, 2, 3, 4, 5, 6]', /^app.yaml:6:13: error: s.three: .*3 items/],
    ['three: [1, 1e300, 3]', /^app.yaml:6:17: error: s.three\[1\]: /],
    ['shape: {type: Cirlce}', /^app.yaml:6:20: error: .*Did you mean "Circle"/],
    ['shape: {type: Circle, value: {radius: x}}', /^app.yaml:6:44: error: s.shape.value.radius: /],
    ['small: @env(GONE)', /^app.yaml:6:13: error: the environment variable GONE/],
  ])('%s is one error, at its place', async (values, message) => {
    expect(await errorsOf(sample(values))).toEqual([expect.stringMatching(message)]);
  });
});

describe('components', () => {
  test('take their defaults', async () => {
    const { params, components } = (await load('load: [{name: shell}, {name: ether}]\nbuild: [{name: sim}]')).plan;
    expect(params).toMatchObject({ appName: 'app', runMode: 'realTime', clockBus: 'local.kernel', timeScale: 1 });
    expect(components).toMatchObject([
      { name: 'shell', realTime: true, wakeOnInput: true },
      { name: 'ether', realTime: true },
      { name: 'sim', group: 1, freqHz: 30, realTime: false, wakeOnInput: false, config: {} },
    ]);
  });

  test('a plugin gets its struct, and a built component the other keys', async () => {
    const text = 'load: [{name: meter, label: 1.0, priority: 3}]\nbuild: [{name: sim, seed: 9007199254740993, n: [1]}]';
    const { plan, warnings } = await load(text);
    expect(plan.components.map(({ config }) => config)).toEqual([
      { gain: 2, label: '1.0', priority: 3 },
      { seed: 9007199254740993n, n: [1] },
    ]);
    expect(warnings).toEqual([]);
  });

  test('keys that mean nothing here pass in silence', async () => {
    const text = `common: &common {priority: highest, stackSize: 8, cpuAffinity: 3, sleepPolicy: {type: Any}}
kernel: {lockMemoryPages: true, sleepPolicy: whatever}
load: [{name: tracy, x: 1}, {name: shell, layoutFile: a.ini, <<: *common}, {name: ether, busConfig: {x: 1}}]
build: [{name: sim, <<: *common, inQueue: {evictionPolicy: dropOldest, maxSize: 10}}]`;
    expect(await warningsOf(text)).toEqual([]);
  });

  test('any other unknown key is a warning with the nearest name', async () => {
    const text = `${sample('smal: 1')}  freqhz: 3\n  thread: true\nkernel: {appname: x}\nlaod: []\nload: [{name: meter, gian: 1}]`;
    expect(await warningsOf(text)).toEqual([
      expect.stringMatching(/^app.yaml:6:6: warning: .*"small"\?/),
      expect.stringMatching(/^app.yaml:7:3: warning: .*"freqHz"\?/),
      expect.stringMatching(/^app.yaml:9:10: warning: .*"appName"\?/),
      expect.stringMatching(/^app.yaml:10:1: warning: .*"load"\?/),
      expect.stringMatching(/^app.yaml:11:22: warning: .*"gain"\?/),
    ]);
  });

  test.each([
    ['build: [{name: a, freqHz: 0}]', /1:27: error: freqHz: .*above 0/],
    ['build: [{name: a, freqHz: fast}]', /1:27: error: freqHz: /],
    ['build: [{name: a, freqHz: .inf}]', /1:27: error: freqHz: /],
    ['build: [{name: a, group: -1}]', /1:26: error: group: /],
    ['build: [{name: a, inQueue: {evictionPolicy: dropOld}}]', /1:45: error: inQueue.evictionPolicy: /],
    ['build: [{name: a}, {name: a}]', /1:27: error: there is already a component "a"/],
    ['build: [{group: 1}]', /1:10: error: a component needs a name/],
    ['build: [sim]', /1:9: error: build: expected an entry/],
    ['build: [{name: a, imports: [dmeo], objects: [{name: o, class: x.Y}]}]', /1:29: error: .*Did you mean "demo"/],
    ['build: [{name: a, imports: broken}, {name: b, imports: broken}]', /^broken.stl:2:16: error/],
    ['load: [{name: shel}]', /1:15: error: .*Did you mean "shell"/],
    ['load: [{name: demo}]', /1:15: error: .*has no component/],
    ['load: [{name: ether, port: 70000}]', /1:28: error: port: /],
    ['kernel: {runMode: virtual}', /1:19: error: kernel.runMode: /],
    ['kernel: {timeScale: 0}', /1:21: error: timeScale: .*above 0/],
    ['kernel: {bus: local.}', /1:15: error: bus: .*session.bus/],
    ['kernel: 3', /1:9: error: kernel: /],
    [withObjects('name: a, class: demo.Idea'), /5:22: error: demo.Idea is abstract/],
    [withObjects('name: a, class: CounterImpl'), /5:22: error: .*Did you mean "demo.CounterImpl"/],
    [withObjects('name: a b, class: demo.Sample'), /5:12: error: .*no space/],
    [withObjects('name: a, class: demo.Sample, bus: .bus'), /5:40: error: bus: /],
    [withObjects('name: a'), /5:6: error: a needs a class/],
    [withObjects(...Array(2).fill('name: a, class: demo.Sample, bus: a.b')), /6:12: error: there is already an object/],
  ])('%j is one error, at its place', async (text, message) => {
    expect(await errorsOf(text)).toEqual([expect.stringMatching(message)]);
  });
});

test('an error names the included file that holds the value', async () => {
  writeFiles(folder, { 'base.yaml': sample('small: 300, big: -1') });
  const text = 'include: base.yaml\nbuild: [{name: sim, objects: [{name: s, big: 1, low: x}]}]';
  expect((await errorsOf(text)).sort()).toEqual([
    expect.stringMatching(/^app.yaml:2:54: error: s.low/),
    expect.stringMatching(/^base.yaml:6:13: error: s.small/),
  ]);
});

test('an object in place of a file has paths in place of lines', async () => {
  const build = [{ name: 'sim', imports: ['demo'], objects: [{ name: 's', class: 'demo.Sample', small: 300 }] }];
  await expect(loadConfig({ build }, { configDir: folder })).rejects.toThrow('error: build[0].objects[0].small: ');
});

test('a checked configuration is plain data, from which another loader makes the same plan', async () => {
  const { checked } = await load(COUNTER_CONFIG);
  const plan = await planKernel(structuredClone(checked), new PackageLoader(checked));
  const { create, name, values, bus } = plan.components[0].objects[0];
  expect(new create(name, values)).toMatchObject({ name: 'c1', className: 'demo.Counter', step: 2 });
  expect(bus).toBe('my.bus');
});
