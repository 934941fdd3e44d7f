import { isAscii } from 'node:buffer';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cacheDir } from './cache-dir.js';

const LEAST_CACHED_BYTES = 100_000;
const CHECKSUM_BYTES = 4;
const OPENING = '(function (exports, require, module, __filename, __dirname) {';
const CLOSING = '\n})';

/**
 * Runs a job, and keeps what V8 compiles of the large CommonJS files that it requires, for the next process.
 * Compiling is most of the time that TypeScript and Babel take to load, and Node 20 has no cache of its own.
 */
export function withCodeCache<T>(job: () => T): T {
  const { extensions } = createRequire(import.meta.url);
  const plainLoad = extensions['.js'];
  extensions['.js'] = (module, path): unknown => {
    if (statSync(path).size < LEAST_CACHED_BYTES) return plainLoad(module, path);
    return compile(path).call(module.exports, module.exports, createRequire(path), module, path, dirname(path));
  };
  try {
    return job();
  } finally {
    extensions['.js'] = plainLoad;
  }
}

function compile(path: string): (...args: unknown[]) => unknown {
  const file = cacheDir('v8', `${process.version}-${process.arch}`, `${basename(path)}-${crc32(path)}`);
  // V8 compares only the source's length, and trusts the bytes that it is given.
  const seed = crc32(`${path} ${statSync(path).mtimeMs}`);
  const cachedData = read(file, seed);
  const script = new Script(asFunction(path), { filename: path, cachedData });
  // By then the library has been used, so the functions that V8 compiles on their first call are kept too.
  if (!cachedData || script.cachedDataRejected) setImmediate(() => write(file, seed, script.createCachedData()));
  return script.runInThisContext() as (...args: unknown[]) => unknown;
}

function asFunction(path: string): string {
  const bytes = Buffer.concat([Buffer.from(OPENING), readFileSync(path), Buffer.from(CLOSING)]);
  // Megabytes of Latin-1 need no decoding, and stay outside the heap.
  return bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
}

function read(file: string, seed: number): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    const code = bytes.subarray(0, -CHECKSUM_BYTES);
    return bytes.readUInt32LE(code.length) === crc32(code, seed) ? code : undefined;
  } catch {
    return undefined;
  }
}

function write(file: string, seed: number, code: Buffer): void {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32LE(crc32(code, seed));
  try {
    mkdirSync(dirname(file), { recursive: true });
    // What two processes mix up here, or one leaves half written, fails the checksum and is written again.
    writeFileSync(file, Buffer.concat([code, checksum]));
  } catch {
    // Without a cache that can be written, loading is only slower.
  }
}
