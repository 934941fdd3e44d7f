import { closeSync, openSync, readSync } from 'node:fs';

/** `length` bytes of a file from `offset` on, or as many as it has. */
export function readUpTo(path: string, offset: number, length: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, offset));
  } finally {
    closeSync(file);
  }
}

/** Exactly `length` bytes of a file from `offset` on. */
export function readExactly(path: string, offset: number, length: number): Buffer {
  const bytes = readUpTo(path, offset, length);
  if (bytes.length < length) throw cutShort(offset + length);
  return bytes;
}

/** The error for a file that ends too early. */
export function cutShort(expected: number): Error {
  return new Error(`the file is cut short: expected at least ${expected} bytes`);
}
