import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout, tempFolder } from '../support/folders.js';
import { requireProgram } from '../support/requirements.js';
import { Running, sen, startSen } from '../support/sen.js';

const read = (path: string) => readFileSync(join(checkout, path), 'utf8').replaceAll('\r\n', '\n');
const readme = read('README.md');
const blocks = (language: string) =>
  [...readme.matchAll(/```(\w+)\n(.*?)```/gs)].flatMap(([, tag, body]) => (tag === language ? [body] : []));

test('the files that the README shows are those of the first example', () => {
  expect(blocks('stl')).toEqual([read('examples/packages/demo/stl/demo.stl')]);
  expect(blocks('ts')).toEqual([read('examples/packages/demo/src/index.ts')]);
  expect(blocks('yaml')).toEqual([read('examples/01-counter.yaml')]);
});

test('the commands of the README run', async (context) => {
  const sh = requireProgram(context, 'sh');
  const [setUp, firstTerminal, ...secondTerminal] = blocks('sh');
  // demo.test.ts runs what the first starts, and the second is running now.
  expect(setUp.replace(/ +#.*/g, '')).toBe('npm start\nnpm test\n');

  // Not through npx, as killing that would leave the kernel behind.
  expect(firstTerminal).toMatch(/^npx sen run \S+\n$/);
  const kernel = startSen(firstTerminal.trim().split(' ').slice(2), { cwd: checkout });
  const counted = async () => (await sen(['query', 'SELECT * FROM my.bus WHERE value > 10', '--json'])).stdout;
  await expect.poll(counted).toContain('"c1"');

  const env = { npm_config_cache: tempFolder(), npm_config_offline: 'true', npm_config_update_notifier: 'false' };
  const second = await new Running(sh, ['-ec', secondTerminal.join('')], { cwd: checkout, env, input: '' }).exited;
  expect(second).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/\nc1 +1 +\d+ +false\n"\d+"\nc1 is paused at \d+\n/),
  });

  kernel.child.stdin.end(blocks('text').join(''));
  const { code, stdout, stderr } = await kernel.exited;
  expect(stdout).toMatch(/c1 +demo\.Counter.*Added in every cycle.*paused +true/s);
  expect(stderr).not.toMatch(/error|warn|line \d/i);
  expect(code).toBe(0);
});

test('the README links to every page of docs/, and to no file that is missing', () => {
  const links = [...readme.matchAll(/\]\((?!https?:)([^)#]+)/g)].map((match) => match[1]);
  const pages = readdirSync(join(checkout, 'docs')).filter((name) => name.endsWith('.md'));
  expect(pages.filter((name) => !links.includes(`docs/${name}`))).toEqual([]);
  expect(links.filter((path) => !existsSync(join(checkout, path)))).toEqual([]);
});
