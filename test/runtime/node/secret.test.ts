import { chmodSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { checkOwner } from '../../../runtime/node/private-directory.js';
import { findSecret } from '../../../runtime/node/secret.js';
import { tempFolder } from '../../support/folders.js';

function withSecretFile(content: string | Uint8Array) {
  const env = { SEN_RUNTIME_DIR: tempFolder() };
  const file = join(env.SEN_RUNTIME_DIR, 'secret');
  writeFileSync(file, content, { mode: 0o600 });
  return { env, file };
}

test('a token comes before SEN_TOKEN, and that before the file', () => {
  const { env } = withSecretFile('file');
  expect(findSecret('token', { ...env, SEN_TOKEN: 'variable' })).toBe('token');
  expect(findSecret('', { ...env, SEN_TOKEN: 'variable' })).toBe('variable');
  expect(findSecret(undefined, { ...env, SEN_TOKEN: '' })).toBe('file');
});

test('the file is made once, with a secret of its own', () => {
  const env = { SEN_RUNTIME_DIR: join(tempFolder(), 'new') };
  const secret = findSecret(undefined, env);
  expect(secret).toMatch(/^[0-9a-f]{64}$/);
  expect(findSecret(undefined, env)).toBe(secret);
  expect(findSecret(undefined, { SEN_RUNTIME_DIR: tempFolder() })).not.toBe(secret);
  expect(readdirSync(env.SEN_RUNTIME_DIR)).toEqual(['secret']);
});

test('without SEN_RUNTIME_DIR the file is in the home folder', () => {
  const home = tempFolder();
  for (const name of ['HOME', 'USERPROFILE']) vi.stubEnv(name, home);
  onTestFinished(() => void vi.unstubAllEnvs());
  findSecret(undefined, {});
  expect(readdirSync(join(home, '.sen-ts'))).toEqual(['secret']);
});

test.each([
  Buffer.from('\ufeffabc\r\n'),
  Buffer.from('\ufeffabc\r\n', 'utf16le'),
  Buffer.from('\ufeffabc\r\n', 'utf16le').swap16(),
  Buffer.from('abc', 'utf16le'),
])('a file as an editor saved it gives the same secret (%#)', (bytes) => {
  expect(findSecret(undefined, withSecretFile(bytes).env)).toBe('abc');
});

test('an empty file is refused', () => {
  expect(() => findSecret(undefined, withSecretFile('\n').env)).toThrow('is empty');
});

describe.skipIf(process.platform === 'win32')('permissions', () => {
  test('what is made is private', () => {
    const folder = join(tempFolder(), 'new');
    findSecret(undefined, { SEN_RUNTIME_DIR: folder });
    expect([folder, join(folder, 'secret')].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  });

  test('a file that others can read, or a folder that they can write to, is refused', () => {
    const { env, file } = withSecretFile('abc');
    chmodSync(file, 0o640);
    expect(() => findSecret(undefined, env)).toThrow(`${file}. Run "chmod 600"`);
    chmodSync(env.SEN_RUNTIME_DIR, 0o777);
    expect(() => findSecret(undefined, env)).toThrow(`other users can write to ${env.SEN_RUNTIME_DIR}`);
  });

  test("another user's file is refused", () => {
    expect(() => checkOwner('/x', { uid: process.getuid!() + 1 })).toThrow('/x belongs to another user');
  });
});
