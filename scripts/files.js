import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The checkout. */
export const root = dirname(dirname(fileURLToPath(import.meta.url)));

/** The checkout's package.json. */
export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** The files at or below these paths of the checkout, sorted. */
export function filesIn(...paths) {
  const below = (path) =>
    statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => below(join(path, name))) : [path];
  const present = paths.map((path) => join(root, path)).filter((path) => existsSync(path));
  return present.flatMap(below).sort();
}

/** A short hash of some texts or buffers. */
export function hashOf(parts) {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex').slice(0, 16);
}

/** Writes a file unless it already holds this text or these bytes, so that watchers stay quiet. */
export function writeChanged(path, content) {
  if (existsSync(path) && readFileSync(path).equals(Buffer.from(content))) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/**
 * Runs `work`, which returns the files that it made, unless its input files are as they were last time and what it made
 * then is still there. Files that it no longer makes are removed.
 */
export async function step(name, inputs, work) {
  const stamp = join(root, 'dist', '.cache', `${name}.json`);
  const hash = hashOf(inputs.flatMap((path) => [path, readFileSync(path)]));
  const last = existsSync(stamp) ? JSON.parse(readFileSync(stamp, 'utf8')) : { outputs: [] };
  if (last.hash === hash && last.outputs.every((path) => existsSync(join(root, path)))) return;
  const outputs = (await work()).map((path) => path.slice(root.length + 1));
  for (const path of last.outputs) if (!outputs.includes(path)) rmSync(join(root, path), { force: true });
  writeChanged(stamp, JSON.stringify({ hash, outputs }));
}
