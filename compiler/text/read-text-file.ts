import { closeSync, openSync, readSync } from 'node:fs';
import { messageOf } from '../../runtime/types/errors.js';
import { decodeText, type DeclaredEncoding } from './decode-text.js';
import { DiagnosticsError, type SourceFile } from './diagnostics.js';

const CHUNK_BYTES = 64 * 1024;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
};

/** Reads a text file in any usual encoding. Throws a `DiagnosticsError` if it is unreadable, too large or no text. */
export function readTextFile(path: string, maxBytes: number, declared?: DeclaredEncoding): SourceFile {
  let bytes: Buffer;
  try {
    bytes = readPast(path, maxBytes);
  } catch (error) {
    throw refusal(path, REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error));
  }
  if (bytes.length > maxBytes) throw refusal(path, `it is larger than the limit of ${sizeText(maxBytes)}`);
  const text = decodeText(bytes, declared);
  if (text.includes('\0')) throw refusal(path, 'it is not text in UTF-8, UTF-16 or Windows-1252');
  return { path, text };
}

// A pipe has no size to ask for, so the limit is applied while reading.
function readPast(path: string, maxBytes: number): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const chunks: Buffer[] = [];
    for (let total = 0; total <= maxBytes;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const count = readSync(descriptor, chunk);
      if (count === 0) break;
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
    return Buffer.concat(chunks);
  } finally {
    closeSync(descriptor);
  }
}

function refusal(path: string, reason: string): DiagnosticsError {
  return new DiagnosticsError([{ severity: 'error', message: `cannot read ${path}: ${reason}` }]);
}

function sizeText(bytes: number): string {
  return bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MiB` : `${bytes} bytes`;
}
