import { readFileSync, statSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';
import type { MainModule, MjModel } from '@mujoco/mujoco';
import { decodeText } from '../../compiler/text/decode-text.js';
import { SenError, type Log } from '../../runtime/index.js';
import { messageOf } from '../../runtime/types/errors.js';

/** What we use of Emscripten's file system. */
interface FileSystem {
  lookup(parent: unknown, name: string): unknown;
  getPath(node: unknown): string;
  mkdir(path: string): unknown;
  writeFile(path: string, content: Uint8Array | string): void;
  lookupNode(parent: unknown, name: string): unknown;
}

/** Starts a MuJoCo of its own, and compiles a model in it. */
export async function loadModel(path: string, log: Log): Promise<{ mujoco: MainModule; model: MjModel }> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new SenError('not-found', `model: there is no file "${path}"`);
  const { default: start } = await import('@mujoco/mujoco').catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== 'ERR_MODULE_NOT_FOUND') throw cause;
    const advice = 'Install it beside sen-ts with: npm install @mujoco/mujoco@4';
    throw new SenError('not-found', `MuJoCo is not installed. ${advice}`, { cause });
  });
  const say = (text: string): void => void (text.trim() && log.warn(text));
  const mujoco = await start({ print: say, printErr: say });
  const { root } = parse(resolve(path));
  const unmirror = mirrorDisk(mujoco.FS as unknown as FileSystem, root);
  try {
    return {
      mujoco,
      model: mujoco.MjModel.from_xml_path(`/${resolve(path).slice(root.length).replaceAll('\\', '/')}`),
    };
  } catch (cause) {
    const problem = String((cause as { message?: unknown }).message ?? messageOf(cause));
    throw new SenError('invalid-file', `${path}: ${problem.replace(/^MuJoCo Error: (Loading error: )?/, '').trim()}`);
  } finally {
    unmirror();
  }
}

// MuJoCo sees only files in memory. Each that it misses is copied from the disk, so its own rules find includes and meshes.
function mirrorDisk(files: FileSystem, root: string): () => void {
  const lookUp = files.lookup.bind(files);
  let isCopying = false;
  files.lookup = (parent, name) => {
    const inner = `${files.getPath(parent)}/${name}`;
    const outer = join(root, inner);
    const stats = isCopying ? undefined : statSync(outer, { throwIfNoEntry: false });
    if (!stats?.isFile() && !stats?.isDirectory()) return lookUp(parent, name);
    isCopying = true;
    try {
      if (stats.isDirectory()) files.mkdir(inner);
      else
        files.writeFile(
          inner,
          /\.(xml|mjcf|urdf)$/i.test(name) ? decodeText(readFileSync(outer)) : readFileSync(outer),
        );
    } finally {
      isCopying = false;
    }
    return files.lookupNode(parent, name);
  };
  return () => (files.lookup = lookUp);
}
