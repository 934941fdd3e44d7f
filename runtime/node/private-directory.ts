import { lstatSync, mkdirSync, statSync, type Stats } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf, SenError } from '../types/errors.js';

/** The folder in which one user's kernels on this machine find each other. It may not exist yet. */
export function runtimeDirectory(env: NodeJS.ProcessEnv): string {
  if (env.SEN_RUNTIME_DIR) return resolve(env.SEN_RUNTIME_DIR);
  // Neither TMPDIR nor XDG_RUNTIME_DIR: they differ between one user's desktop, ssh sessions and services.
  if (process.getuid) return `/tmp/sen-ts-${process.getuid()}`;
  return join(env.LOCALAPPDATA ?? homedir(), 'sen-ts');
}

/** Makes a folder for this user alone, or checks that nobody else can write to the one that is there. */
export function makePrivateDirectory(path: string): void {
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (cause) {
    const advice = 'Set SEN_RUNTIME_DIR to a folder of your own.';
    throw new SenError('invalid-file', `cannot make the folder ${path}: ${messageOf(cause)}. ${advice}`, { cause });
  }
  // Whoever owns a symbolic link can point it elsewhere later.
  checkOwner(path, lstatSync(path));
  const stats = statSync(path);
  checkOwner(path, stats);
  if (process.getuid && stats.mode & 0o022) {
    throw new SenError('not-allowed', `other users can write to ${path}. Run "chmod 700" on it.`);
  }
}

/** Throws if a file belongs to another user. On Windows, the access list of the user's profile does this job. */
export function checkOwner(path: string, stats: Pick<Stats, 'uid'>): void {
  if (process.getuid && stats.uid !== process.getuid()) {
    throw new SenError('not-allowed', `${path} belongs to another user. Set SEN_RUNTIME_DIR to a folder of your own.`);
  }
}
