import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { compileStl } from '../../compiler/stl/compile-stl.js';
import { $types as kernelTypes } from '../../gen/sen.kernel.js';
import { defineTypes, LocalObject } from '../../runtime/codegen1.js';
import { Component } from '../../runtime/index.js';
import { Kernel } from '../../runtime/kernel/kernel.js';
import { isClass, shortName } from '../../runtime/types/descriptors.js';
import { fromJson } from '../../runtime/types/from-json.js';
import { checkout } from './folders.js';

/** What generated code would export for this STL: `X` and `XBase` for each class. */
export function model(stl) {
  const folder = mkdtempSync(join(tmpdir(), 'sen-model-'));
  writeFileSync(join(folder, 'model.stl'), stl);
  const { specs, diagnostics } = compileStl([join(folder, 'model.stl')], { builtinDir: checkout });
  rmSync(folder, { recursive: true });
  if (diagnostics.length > 0) throw new Error(diagnostics.map(({ message }) => message).join('\n'));
  const $types = defineTypes(specs);
  const exported = { $types };
  for (const { name } of $types.all().filter(isClass)) {
    const descriptor = (exported[shortName(name)] = $types.classDescriptor(name));
    exported[`${shortName(name)}Base`] = class extends LocalObject {
      static $class = descriptor;
    };
  }
  return exported;
}

/**
 * A kernel, by default in virtual time, whose components are `{ init, update, stop, freqHz, ... }` by name.
 * `apis` has each one's api once it has started, and `lines` the log.
 */
export function createRig(components, params = {}, { clock, runFor } = {}) {
  const apis = {};
  const plans = Object.entries(components).map(([name, { init, update, stop, ...settings }]) => ({
    name,
    group: 1,
    freqHz: 30,
    wakeOnInput: false,
    realTime: false,
    config: {},
    objects: [],
    classes: new Map(),
    ...settings,
    plugin: class extends Component {
      update = update;
      stop = stop;
      init(api) {
        apis[name] = api;
        return init?.(api);
      }
    },
  }));
  const settings = { runMode: 'virtualTime', appName: 'test', ...params };
  const plan = {
    params: fromJson(kernelTypes.get('sen.kernel.KernelParams'), settings, { fillDefaults: true }),
    components: plans,
    types: [],
    configDir: '.',
    runFor,
  };
  const kernel = new Kernel(plan, clock);
  const lines = [];
  kernel.logging.redirect((line) => lines.push(line));
  return { kernel, apis, lines };
}

/** Starts such a kernel, and stops it when the test ends. */
export async function startRig(components, params, options) {
  const rig = createRig(components, params, options);
  onTestFinished(() => rig.kernel.stop());
  await rig.kernel.start();
  return rig;
}

/** Lets all promises and immediates that are ready run. */
export function settle() {
  return new Promise((resolve) => setImmediate(resolve));
}

/** The outcome of a promise, to look at without awaiting it. */
export function outcomeOf(promise) {
  const outcome = { state: 'pending' };
  promise.then(
    (value) => Object.assign(outcome, { state: 'fulfilled', value }),
    (error) => Object.assign(outcome, { state: 'rejected', code: error.code, message: error.message }),
  );
  return outcome;
}
