import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { writeFiles, type Files } from './folders.js';
import { senBin } from './sen.js';

/** A package `site`, whose objects log all that they see of each other on their bus, `my.bus`. */
const ONLOOKER_PACKAGE: Files = {
  'site/stl/site.stl': 'package site; class Onlooker { var value : u32; fn add(amount: u32) -> u32; }',
  'site/src/index.ts': `import { Onlooker, OnlookerBase } from '../gen/site.js';
    export class OnlookerImpl extends OnlookerBase {
      registered(api) {
        this.all = api.select(Onlooker, 'my.bus');
        this.all.onRemoved((other) => api.log.info(other.name + ' left'));
      }
      update(api) {
        const view = [...this.all].map((other) => other.name + '=' + other.value).sort().join(' ');
        if (view !== this.view) api.log.info('sees [' + view + ']');
        this.view = view;
      }
      addImpl(amount) {
        this.setNextValue(this.nextValue + amount);
        return this.nextValue;
      }
    }`,
};

/**
 * Generates that package once for a test file, which costs more than starting a kernel. The function that it gives
 * makes the part of a configuration that runs onlookers with these names.
 */
export function prepareOnlookers() {
  let cwd: string;
  const onlookers = (...names: string[]) => {
    const objects = names.map((name) => ({ name, class: 'site.OnlookerImpl', bus: 'my.bus' }));
    return { build: [{ name: 'sim', group: 2, imports: [join(cwd, 'site')], objects }] };
  };
  beforeAll(() => {
    cwd = mkdtempSync(join(tmpdir(), 'sen-onlooker-'));
    writeFiles(cwd, { ...ONLOOKER_PACKAGE, 'first.yaml': JSON.stringify(onlookers()) });
    execFileSync(process.execPath, [senBin, 'run', 'first.yaml', '--start-stop'], { cwd, stdio: 'pipe' });
  });
  afterAll(() => rmSync(cwd, { recursive: true, force: true }));
  return onlookers;
}

/** Waits until the last view that each kernel has logged is this one, such as `a=0 b=5`. */
export async function allSee(kernels, view: string): Promise<void> {
  const last = ({ stderr }) => ([...stderr.matchAll(/sees \[(.*)\]/g)].at(-1)?.[1] === view ? view : stderr);
  await expect.poll(() => kernels.map(last)).toEqual(kernels.map(() => view));
}
