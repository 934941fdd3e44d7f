import { randomBytes } from 'node:crypto';
import { existsSync, linkSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf, SenError } from '../types/errors.js';
import { decodeKeyText } from './decode-key-text.js';
import { errnoOf } from './errno.js';
import { checkOwner, makePrivateDirectory, runtimeDirectory } from './private-directory.js';

/** The shared secret: `token`, else `SEN_TOKEN`, else the user's secret file, which is made on first use. */
export function findSecret(token?: string, env: NodeJS.ProcessEnv = process.env): string {
  if (token) return token;
  if (env.SEN_TOKEN) return env.SEN_TOKEN;
  const path = join(secretDirectory(env), 'secret');
  try {
    if (!existsSync(path)) createSecret(path);
    return readSecret(path);
  } catch (cause) {
    if (cause instanceof SenError) throw cause;
    throw new SenError('invalid-file', `cannot use the secret file ${path}: ${messageOf(cause)}`, { cause });
  }
}

// The home folder comes first because /tmp is cleaned, and a new secret would lock clients out of a running kernel.
function secretDirectory(env: NodeJS.ProcessEnv): string {
  if (!env.SEN_RUNTIME_DIR) {
    try {
      const inHome = join(homedir(), '.sen-ts');
      makePrivateDirectory(inHome);
      return inHome;
    } catch (error) {
      // Services and containers often have no home to write to.
      if (error instanceof SenError && error.code === 'not-allowed') throw error;
    }
  }
  const directory = runtimeDirectory(env);
  makePrivateDirectory(directory);
  return directory;
}

// A hard link appears whole or not at all and replaces nothing, so processes that start together agree on one secret.
function createSecret(path: string): void {
  const draft = `${path}.${randomBytes(8).toString('hex')}`;
  try {
    writeFileSync(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flag: 'wx' });
    linkSync(draft, path);
  } catch (error) {
    if (errnoOf(error) !== 'EEXIST') throw error;
  } finally {
    rmSync(draft, { force: true });
  }
}

function readSecret(path: string): string {
  const stats = statSync(path);
  checkOwner(path, stats);
  if (process.getuid && stats.mode & 0o077) {
    throw new SenError('not-allowed', `other users have access to the secret file ${path}. Run "chmod 600" on it.`);
  }
  const secret = decodeKeyText(readFileSync(path)).trim();
  if (!secret) throw new SenError('invalid-file', `the secret file ${path} is empty. Delete it to get a new one.`);
  return secret;
}
