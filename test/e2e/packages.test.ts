import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { sen } from '../support/sen.js';

const FILES = {
  'config.yaml': 'build: [{ name: sim, imports: [demo], objects: [{ name: c, class: demo.CounterImpl }] }]',
  'demo/stl/demo.stl': 'package demo; class Counter { var value : u32; }',
  'demo/src/index.ts': `import { CounterBase } from '../gen/demo.js';
    export class CounterImpl extends CounterBase {
      override registered(): void {
        console.log('alive');
      }
    }`,
};
const RUN = ['run', 'config.yaml', '--start-stop'];

test('runs that start together on a new package all succeed', async () => {
  const cwd = tempFolder(FILES);
  const results = await Promise.all([1, 2, 3].map(() => sen(RUN, { cwd })));
  for (const result of results) expect(result).toMatchObject({ code: 0, stdout: 'alive\n' });
});

test('only the first run loads Chevrotain, ts-morph and Babel, and no run the Unicode tables', async () => {
  const cwd = tempFolder({
    ...FILES,
    'register.mjs': `import { writeSync } from 'node:fs';
      import { createRequire, register } from 'node:module';
      register('./hooks.mjs', import.meta.url);
      process.on('exit', () => {
        const required = Object.keys(createRequire(import.meta.url).cache).join();
        for (const name of required.match(/ts-morph(?=.js)|babel(?=.cjs)|string-width/g) ?? [])
          writeSync(2, 'loads ' + name + '\\n');
      });`,
    'hooks.mjs': `import { writeSync } from 'node:fs';
      export async function load(url, context, next) {
        const loaded = await next(url, context);
        if (String(loaded.source).includes('node_modules/chevrotain/')) writeSync(2, 'loads chevrotain\\n');
        return loaded;
      }`,
  });
  const env = { NODE_OPTIONS: `--import ${pathToFileURL(join(cwd, 'register.mjs'))}` };
  const loads = async () => {
    const { code, stderr } = await sen(RUN, { cwd, env });
    expect(code, stderr).toBe(0);
    return [...new Set(stderr.match(/loads \S+/g))].sort();
  };
  expect(await loads()).toEqual(['loads babel', 'loads chevrotain', 'loads ts-morph']);
  expect(await loads()).toEqual([]);
});

test("an error in a package is logged with the user's own file and line", async () => {
  const code = FILES['demo/src/index.ts'].replace("console.log('alive')", "throw new Error('boom')");
  const result = await sen(RUN, { cwd: tempFolder({ ...FILES, 'demo/src/index.ts': code }) });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/boom[^]*demo.src.index\.ts:4:/) });
  expect(result.stderr.match(/^ +at /gm)).toHaveLength(1);
});

test('a package that starts a timer and then fails does not keep the process alive', async () => {
  const cwd = tempFolder({ ...FILES, 'demo/src/index.ts': "setInterval(() => {}, 1000); throw new Error('boom');" });
  expect(await sen(RUN, { cwd })).toMatchObject({ code: 1, stderr: expect.stringContaining('boom') });
});

test('the rarer entry points share their classes with the running command', async () => {
  const code = `import { SenError } from 'sen-ts';
    import { connect } from 'sen-ts/client';
    connect('not a URL').catch((error) => console.log(error instanceof SenError));`;
  const cwd = tempFolder({ 'config.yaml': 'build: [{ name: sim, imports: [demo] }]', 'demo/src/index.ts': code });
  expect(await sen(['run', 'config.yaml', '--for', '100ms'], { cwd })).toMatchObject({ code: 0, stdout: 'true\n' });
});
