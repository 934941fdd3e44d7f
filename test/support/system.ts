import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { connect } from '../../runtime/node/client.js';
import { tempFolder, writeFiles, type Files } from './folders.js';
import { runtimeDir, startSen } from './sen.js';

/** A folder with these files, in which a test starts kernels that find each other. */
export function systemIn(files: Files) {
  const cwd = tempFolder(files);
  const token = 'the secret of this test';
  let count = 0;
  return {
    cwd,
    /** Starts `sen run` on a configuration, with ether loaded. */
    start(config, args: string[] = [], env = {}) {
      const name = `kernel${++count}.yaml`;
      const load = [{ name: 'ether', group: 0, ...config.ether }, ...(config.load ?? [])];
      writeFiles(cwd, { [name]: JSON.stringify({ ...config, ether: undefined, load }) });
      return startSen(['run', join(cwd, name), ...args], { cwd, env: { SEN_TOKEN: token, ...env } });
    },
    /** A client in the test's own process, of all those kernels or through one. */
    async connect(url?: string) {
      const before = process.env.SEN_RUNTIME_DIR;
      process.env.SEN_RUNTIME_DIR = runtimeDir();
      const connecting = connect(url, { token });
      onTestFinished(async () => {
        if (before === undefined) delete process.env.SEN_RUNTIME_DIR;
        else process.env.SEN_RUNTIME_DIR = before;
        await (await connecting).close();
      });
      return await connecting;
    },
  };
}

/** Waits until a list has an object. */
export async function objectIn(list, name: string) {
  await expect.poll(() => list.get(name) !== undefined).toBe(true);
  return list.get(name);
}

/** The URL that a kernel listens on. */
export async function urlOf(kernel): Promise<string> {
  await kernel.waitFor(/listening on wss?:\S+\d/);
  return /listening on (wss?:\S+\d)/.exec(kernel.stderr)![1]!;
}
