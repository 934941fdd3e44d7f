import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Discovery } from '../../../runtime/node/discovery.js';
import { KernelDirectory } from '../../../runtime/node/kernel-directory.js';
import { tempFolder, writeFiles } from '../../support/folders.js';
import { LinkEnd } from '../../support/link-ends.js';

async function kernel(appName: string, env: NodeJS.ProcessEnv) {
  const end = new LinkEnd({ appName });
  const { url } = await end.listen();
  const directory = new KernelDirectory(env);
  const discovery = new Discovery(directory, end, end.log);
  onTestFinished(() => discovery.close('the test ended'));
  discovery.advertise(url);
  return { end, directory, discovery };
}

test('kernels that start together form a mesh of single links, apart from another system', async () => {
  const env = { SEN_RUNTIME_DIR: tempFolder() };
  const apart = await kernel('apart', { ...env, SEN_ETHER_DISCOVERY_PORT: '60544' });
  const names = ['a', 'b', 'c', 'd', 'e'];
  const all = await Promise.all(names.map((name) => kernel(name, env)));
  await expect.poll(() => all.map(({ end }) => end.peers)).toEqual(names.map((own) => names.filter((n) => n !== own)));
  expect(all.map(({ end }) => end.history.length)).toEqual([4, 4, 4, 4, 4]);
  expect(apart.end.history).toEqual([]);

  await Promise.all(all.map(({ discovery }) => discovery.close('done')));
  expect(readdirSync(all[0]!.directory.path)).toEqual([]);
});

test('the entry of a dead process is deleted, and stray files are left alone', () => {
  const directory = new KernelDirectory({ SEN_RUNTIME_DIR: tempFolder() });
  directory.add({ id: 'dead', url: 'never dialled' });
  const file = join(directory.path, 'dead.json');
  const entry = { ...JSON.parse(readFileSync(file, 'utf8')), pid: spawnSync(process.execPath, ['-v']).pid };
  writeFileSync(file, JSON.stringify(entry));
  const contained = JSON.stringify({ ...entry, id: 'contained', pidScope: 'another container' });
  writeFiles(directory.path, { 'contained.json': contained, 'cut.json': '{"id', 'null.json': 'null' });
  expect(directory.list().map(({ id }) => id)).toEqual(['contained']);
  expect(readdirSync(directory.path).sort()).toEqual(['contained.json', 'cut.json', 'null.json']);
});

test('an entry whose process id lives on is deleted when its port is closed or taken over', async () => {
  const { directory, end } = await kernel('a', { SEN_RUNTIME_DIR: tempFolder() });
  const [closed, taken] = [await new LinkEnd().listen(), await new LinkEnd().listen()];
  await closed.server.close('gone');
  directory.add({ id: 'closed', url: closed.url });
  directory.add({ id: 'taken', url: taken.url });
  await expect.poll(() => directory.list().map(({ id }) => id)).toEqual([end.router.self.id]);
  expect(end.history).toEqual([]);
});

test('kernels find each other after the folder was cleaned away', async () => {
  const env = { SEN_RUNTIME_DIR: tempFolder() };
  const { directory, end } = await kernel('a', env);
  rmSync(env.SEN_RUNTIME_DIR, { recursive: true });
  await expect.poll(() => directory.list().length).toBe(1);
  await kernel('b', env);
  await expect.poll(() => end.peers).toEqual(['b']);
});

test.each(['../x', '65536', '-1'])('SEN_ETHER_DISCOVERY_PORT=%s is refused', (port) => {
  const env = { SEN_RUNTIME_DIR: tempFolder(), SEN_ETHER_DISCOVERY_PORT: port };
  expect(() => new KernelDirectory(env)).toThrow(`expected a number from 0 to 65535, got "${port}"`);
});
