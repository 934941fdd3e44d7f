import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const RECORD = '.generated.json';

/** What a generated folder remembers of its last writing. `about` is the writer's own. */
interface FolderRecord<About> {
  readonly about: About;
  readonly hashes: Readonly<Record<string, string>>;
}

/** A short hash of a text or of bytes. */
export function hashOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 24);
}

/** The hash of a file's bytes, or undefined if it cannot be read. */
export function hashOfFile(path: string): string | undefined {
  try {
    return hashOf(readFileSync(path));
  } catch {
    return undefined;
  }
}

/** What `writeGenFolder` was last told about a folder, if all its files are still as it left them. */
export function readGenFolder<About>(folder: string): About | undefined {
  const record = readRecord<About>(folder);
  const intact = Object.entries(record?.hashes ?? {}).every(([name, hash]) => hashOfFile(join(folder, name)) === hash);
  return intact ? record?.about : undefined;
}

/** Brings a folder up to date. It leaves unchanged files untouched, and removes only files that it wrote itself. */
export function writeGenFolder(folder: string, files: ReadonlyMap<string, string>, about: unknown): void {
  mkdirSync(folder, { recursive: true });
  const former = Object.keys(readRecord(folder)?.hashes ?? {});
  for (const name of former) if (!files.has(name)) rmSync(join(folder, basename(name)), { force: true });
  for (const [name, text] of files) replaceFile(folder, name, text);
  const hashes = Object.fromEntries([...files].map(([name, text]) => [name, hashOf(text)]));
  replaceFile(folder, RECORD, `${JSON.stringify({ about, hashes }, null, 2)}\n`);
}

function readRecord<About>(folder: string): FolderRecord<About> | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, RECORD), 'utf8')) as FolderRecord<About>;
  } catch {
    return undefined;
  }
}

// Two runs may start together, and neither may see half a file of the other.
function replaceFile(folder: string, name: string, text: string): void {
  const path = join(folder, name);
  if (hashOfFile(path) === hashOf(text)) return;
  const temporary = join(folder, `.${randomUUID()}.tmp`);
  try {
    writeFileSync(temporary, text);
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    // Windows refuses to replace a file that the other run is reading, which by then has the same text.
    if (hashOfFile(path) !== hashOf(text)) throw error;
  }
}
