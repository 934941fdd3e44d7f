import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder } from '../support/folders.js';
import { requireProgram } from '../support/requirements.js';
import { Running, sen, senBin, startSen } from '../support/sen.js';

const manual = readFileSync(join(checkout, 'docs', 'shell.md'), 'utf8');
const blocks = (language: string) =>
  [...manual.matchAll(/```(\w+)\r?\n([^]*?)```/g)]
    .flatMap(([, tag, body]) => (tag === language ? [body] : []))
    .join('');

test('the examples of docs/shell.md run', async (context) => {
  const sh = requireProgram(context, 'sh');
  const cwd = tempFolder({
    'demo/stl/demo.stl': `package demo;
      class Counter { var value : u64; var paused : bool [writable]; fn add(amount : u32) -> u64; }`,
    'demo/src/index.ts': `import { CounterBase } from '../gen/demo.js';
      export class Impl extends CounterBase {
        addImpl(amount) { this.setNextValue(this.nextValue + BigInt(amount)); return this.nextValue; }
      }`,
    'config.yaml': `load: [{ name: ether }]
build: [{ name: sim, imports: [demo], objects: [{ name: c1, class: demo.Impl, bus: my.bus }] }]`,
  });
  startSen(['run', 'config.yaml'], { cwd });
  await sen(['call', 'my.bus.c1.print', '--timeout', '40']);
  const lines = await sen(['shell'], { input: blocks('text') });
  expect(lines).toMatchObject({ code: 0, stdout: expect.stringMatching(/\n5\n5\n[^]*c1 +5 +true\n$/) });
  const env = { NODE: process.execPath, BIN: senBin };
  const commands = await new Running(sh, ['-ec', `sen() { "$NODE" "$BIN" "$@"; }\n${blocks('sh')}`], { env }).exited;
  expect(commands).toMatchObject({ code: 0, stdout: expect.stringMatching(/^10\n[^]*"value":"10".*\n"15"\n$/) });
});
