import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../host/cli/main.js';
import { filesOf } from '../support/doc-examples.js';
import { checkout, tempFolder, writeFiles } from '../support/folders.js';
import { Running, sen, startSen } from '../support/sen.js';

const wordsOf = (line: string) => line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
const tsc = (cwd: string) =>
  new Running(process.execPath, [join(checkout, 'node_modules/typescript/bin/tsc')], { cwd }).exited;
const queried = async (query: string) => (await sen(['query', query, '--json'])).stdout;

test('the tutorial works to the letter', async () => {
  const text = readFileSync(join(checkout, 'docs/tutorial.md'), 'utf8');
  const [init, run, keeper, query, call, explorer, runTest, ...rest] = text.match(/(?<=^sen ).*/gm).map(wordsOf);
  const home = tempFolder();
  const cwd = join(home, 'tank');
  expect([rest, (await sen(init, { cwd: home })).code]).toEqual([[], 0]);
  writeFiles(cwd, filesOf('tutorial.md'));
  const first = startSen(run, { cwd });
  first.child.stdin.write(`${/type `(.*?)`/.exec(text)[1]}\n`);
  await first.waitFor(/level +0/);
  startSen(keeper, { cwd });
  await expect.poll(() => queried('SELECT * FROM my.bus WHERE filling AND level > 0.6')).toContain('north');
  expect((await sen(query)).stdout).toContain('north');
  expect(Number((await sen(call)).stdout)).toBeGreaterThan(0.5);
  await startSen(explorer).waitFor('#ticket=');
  expect(await sen(runTest, { cwd })).toMatchObject({ code: 0, stderr: '' });
  expect(await tsc(cwd)).toMatchObject({ code: 0, stdout: '' });
});

test('a new component passes its test and tsc, and a name that cannot work makes no folder', async () => {
  const cwd = tempFolder({ 'taken/notes.txt': 'mine' });
  const mistakes = [
    ['init my-sim --class A', 'Try my_sim'],
    ['init sim --class string', '--class: expected'],
    ['init taken --class A', 'is not empty'],
    ['init-component shell', 'is a built-in component'],
  ];
  for (const [line, text] of mistakes) {
    expect(await sen(['package', ...wordsOf(line)], { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(text),
    });
  }
  expect(readdirSync(cwd, { recursive: true })).toEqual(['taken', join('taken', 'notes.txt')]);
  await sen(['package', 'init-component', 'clock'], { cwd });
  expect(await sen(['run', 'clock/test/config.yaml'], { cwd })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('all tests passed'),
  });
  expect(await tsc(join(cwd, 'clock'))).toMatchObject({ code: 0, stdout: '' });
});

test('--watch restarts for STL, source and YAML, and recovers from a mistake in each', async () => {
  const cwd = tempFolder({ 'app/main.yaml': 'include: ../parts/base.yaml' });
  await sen(['package', 'init', 'packages/demo', '--class', 'Demo'], { cwd });
  const read = (path: string) => readFileSync(join(cwd, path), 'utf8');
  writeFiles(cwd, { 'parts/base.yaml': read('packages/demo/config.yaml') });
  const watcher = startSen(['run', 'app/main.yaml', '--watch'], { cwd });
  const shown = () => queried('SELECT * FROM my.bus');
  await expect.poll(shown).toContain('"first"');
  const edits = [
    ['packages/demo/stl/demo.stl', 'var value', 'var extra : bool; var value', '"extra"'],
    ['packages/demo/src/index.ts', 'this.nextValue + this.step', '777777', '777777'],
    ['parts/base.yaml', 'first', 'second', '"second"'],
  ];
  for (const [path, before, after, expected] of edits) {
    const text = read(path);
    watcher.stderr = '';
    writeFiles(cwd, { [path]: `${text}\n}{ [` });
    await watcher.waitFor(/:\d+:\d+: error[^]*exit code 1\)\. Waiting for a change/);
    writeFiles(cwd, { [path]: text.replace(before, after) });
    await expect.poll(shown).toContain(expected);
  }
  expect((await watcher.stop()).code).toBe(0);
  expect((await sen(['query', 'SELECT * FROM my.bus', '--timeout', '0'])).code).toBe(1);
});

test("--watch follows a package's JSON, and a script that lies elsewhere", async () => {
  const cwd = tempFolder({
    'app/main.yaml': 'load: [{ name: js, module: ../scripts/say.mjs, imports: [words] }]',
    'scripts/say.mjs': 'export function run() { console.log("one"); }',
    'app/words/stl/words.stl': 'package words;',
    'app/words/src/index.ts': 'import word from "./word.json"; console.log(word.text);',
    'app/words/src/word.json': '{ "text": "first" }',
  });
  const watcher = startSen(['run', 'app/main.yaml', '--watch'], { cwd });
  await watcher.waitFor('one');
  writeFiles(cwd, { 'scripts/say.mjs': 'export function run() { console.log("two"); }' });
  await watcher.waitFor('two');
  writeFiles(cwd, { 'app/words/src/word.json': '{ "text": "second" }' });
  await watcher.waitFor('second');
  expect((await watcher.stop()).code).toBe(0);
});

test("each command's help has an example, which works", async () => {
  const examplesOf = (command): string[] => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    const lines = help.match(/(?<=^ {2}sen ).*/gm);
    expect(lines, command.name()).not.toBeNull();
    return [...lines, ...command.commands.filter((inner) => inner.name() !== 'python-link').flatMap(examplesOf)];
  };
  const lines = [...new Set(examplesOf(createProgram()))];
  const recording = { name: 'run', folder: 'recordings', autoStart: true, selections: ['SELECT * FROM my.bus'] };
  const load = [
    { name: 'recorder', recordings: [recording] },
    { name: 'shell', serverEnabled: true, serverPort: 0 },
  ];
  const cwd = tempFolder({ 'all.yaml': JSON.stringify({ include: 'demo/config.yaml', load }) });
  await sen(wordsOf(lines.shift()), { cwd });
  const kernel = startSen(['run', 'all.yaml'], { cwd });
  await kernel.waitFor(/rshell \S+\n/);
  await sen(['call', 'local.recorder.run.stop']);
  for (const line of lines) {
    const args = wordsOf(line.replace('8094', /rshell \S+:(\d+)/.exec(kernel.stderr)[1]));
    const goesOn = ['run', 'replay', 'explorer'].includes(args[0]);
    const running = startSen(args, { cwd, input: '' });
    if (goesOn) await running.waitFor(/listening on|#ticket=/);
    expect(await (goesOn ? running.stop() : running.exited), line).toMatchObject({ code: 0 });
  }
});
