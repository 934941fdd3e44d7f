import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { basename, dirname } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cacheDir } from './cache-dir.js';

const LEAST_CACHED_LENGTH = 100_000;
const CHECKSUM_BYTES = 4;

/** The step of Node's `require` that runs a file's text. */
interface Compiling {
  exports: unknown;
  _compile: (this: Compiling, source: string, path: string, ...rest: unknown[]) => unknown;
}

/**
 * Runs a job, and keeps what V8 compiles of the large CommonJS files that it requires, for the next process.
 * Compiling is most of the time that TypeScript and Babel take to load, and Node 20 has no cache of its own.
 */
export function withCodeCache<T>(job: () => T): T {
  const modules = Module.prototype as unknown as Compiling;
  const plainCompile = modules._compile;
  modules._compile = function (source, path, ...rest) {
    if (source.length < LEAST_CACHED_LENGTH) return plainCompile.call(this, source, path, ...rest);
    return compile(source, path).call(this.exports, this.exports, createRequire(path), this, path, dirname(path));
  };
  try {
    return job();
  } finally {
    modules._compile = plainCompile;
  }
}

function compile(source: string, path: string): (...args: unknown[]) => unknown {
  const file = cacheDir('v8', `${process.version}-${process.arch}`, `${basename(path)}-${crc32(path)}`);
  // V8 compares only the source's length, and trusts the bytes that it is given.
  const seed = crc32(`${path} ${statSync(path).mtimeMs}`);
  const cachedData = read(file, seed);
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source}\n})`;
  const script = new Script(wrapped, { filename: path, cachedData });
  // By then the library has been used, so the functions that V8 compiles on their first call are kept too.
  if (!cachedData || script.cachedDataRejected) setImmediate(() => write(file, seed, script.createCachedData()));
  return script.runInThisContext() as (...args: unknown[]) => unknown;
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
