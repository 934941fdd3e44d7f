import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

// The characters 0x80 to 0x9F. Node 20's own `windows-1252` decoder is really Latin-1.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const BEYOND_ASCII = /[\x80-\xff]+/g;
const SAMPLE_BYTES = 4096;

/** Finds the name of the encoding that a file declares at its start. */
export type DeclaredEncoding = (start: string) => string | undefined;

/**
 * Decodes UTF-8 or UTF-16, with or without a BOM, and other bytes as declared, or else as Windows-1252.
 * Every line ends with `\n`.
 */
export function decodeText(bytes: Uint8Array, declared?: DeclaredEncoding): string {
  return decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), declared)
    .replace(/^(\uFEFF|ï»¿)+/, '')
    .replace(/\r\r\n|\r\n?/g, '\n');
}

function decode(bytes: Buffer, declared?: DeclaredEncoding): string {
  const order = utf16Order(bytes);
  if (order) {
    const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
    return (order === 'big' ? units.swap16() : units).toString('utf16le');
  }
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const decoder = legacyDecoder(declared?.(bytes.toString('latin1', 0, SAMPLE_BYTES)));
  if (decoder) return decoder.decode(bytes);
  const latin1 = bytes.toString('latin1');
  const runs = latin1.match(BEYOND_ASCII) ?? [];
  // One byte from another editor must not garble a file that is UTF-8 everywhere else.
  const isMostlyUtf8 = runs.filter((run) => isUtf8(Buffer.from(run, 'latin1'))).length * 2 >= runs.length;
  return latin1.replace(BEYOND_ASCII, (run) => {
    const own = Buffer.from(run, 'latin1');
    if (isMostlyUtf8 && isUtf8(own)) return own.toString('utf8');
    return run.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
  });
}

// An editor that saves in another encoding leaves the declaration as it was, so the bytes decide about Unicode.
function legacyDecoder(label = 'utf-8'): TextDecoder | undefined {
  try {
    const decoder = new TextDecoder(label);
    return /^(utf|windows-1252)/.test(decoder.encoding) ? undefined : decoder;
  } catch {
    return undefined;
  }
}

// With no BOM, the zero halves of the ASCII characters give UTF-16 away.
function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const even = sample.filter((byte, at) => byte === 0 && at % 2 === 0).length;
  const odd = sample.filter((byte, at) => byte === 0 && at % 2 === 1).length;
  if (Math.abs(even - odd) <= sample.length / 16) return undefined;
  return odd > even ? 'little' : 'big';
}
