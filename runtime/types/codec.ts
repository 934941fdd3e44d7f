import { ByteReader } from './byte-reader.js';
import { ByteWriter } from './byte-writer.js';
import type { ValueType } from './descriptors.js';
import { fixedCodec, takesAnyBytes } from './fixed-codec.js';
import { fixedSize } from './fixed-size.js';
import { Mismatch } from './mismatch.js';
import { buildCodec, codecCache, plainCodec, type Codec } from './plain-codec.js';

export type { Codec };

/** The codec of a type: specialised for its fixed-size parts, plain around them. */
export const codecOf = codecCache((type, codecOf): Codec => {
  if (fixedSize(type) === undefined) return buildCodec(type, codecOf);
  const { size, read, write } = fixedCodec(type);
  const plain = plainCodec(type);
  return {
    write(writer, value) {
      const at = writer.claim(size);
      if (write(writer.view, at, value)) return;
      writer.length = at;
      plain.write(writer, value);
    },
    read: (reader) => read(reader.view, reader.advance(size)),
    skip: takesAnyBytes(type) ? (reader) => void reader.advance(size) : plain.skip,
  };
});

/** Checks and appends a value. A bad one appends nothing, and throws an error whose path begins with `place`. */
export function writeValue(writer: ByteWriter, codec: Codec, value: unknown, place: string): void {
  const start = writer.length;
  try {
    codec.write(writer, value);
  } catch (error) {
    writer.length = start;
    writer.depth = 0;
    throw error instanceof Mismatch ? error.at(place) : error;
  }
}

/** Checks a value and gives its binary form. */
export function encodeValue(type: ValueType, value: unknown, place = ''): Uint8Array {
  const writer = new ByteWriter();
  writeValue(writer, codecOf(type), value, place);
  return writer.length < 1024 ? writer.take() : writer.written();
}

/** Decodes bytes that hold one value and nothing else. */
export function decodeValue(type: ValueType, bytes: Uint8Array): unknown {
  const codec = codecOf(type);
  const reader = new ByteReader(bytes);
  codec.skip(reader);
  if (reader.remaining > 0) reader.fail(`expected the end of ${type.name}, found ${reader.remaining} more bytes`);
  reader.at = 0;
  return codec.read(reader);
}
