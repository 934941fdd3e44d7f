import type { ByteReader } from '../types/byte-reader.js';
import type { ByteWriter } from '../types/byte-writer.js';
import { codecOf, writeValue, type Codec } from '../types/codec.js';
import type { Field } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';

/** The binary form of the values that one call, event or result carries: one after the other. */
export class ArgumentList {
  readonly #args: readonly { readonly place: string; readonly codec: Codec }[];

  /** An error names an argument as `prefix` and its name. */
  constructor(prefix: string, args: readonly Field[]) {
    this.#args = args.map(({ name, type }) => ({ place: prefix + name, codec: codecOf(type) }));
  }

  /** Checks and appends the values. A bad one throws, and nothing is appended. */
  write(writer: ByteWriter, values: readonly unknown[], maxValueBytes: number): void {
    const start = writer.length;
    let index = 0;
    try {
      for (const { place, codec } of this.#args) {
        const before = writer.length;
        writeValue(writer, codec, values[index++], place);
        checkValueSize(place, writer.length - before, maxValueBytes);
      }
    } catch (error) {
      writer.length = start;
      throw error;
    }
  }

  read(reader: ByteReader): unknown[] {
    const values: unknown[] = [];
    for (const { codec } of this.#args) values.push(codec.read(reader));
    return values;
  }

  skip(reader: ByteReader): void {
    for (const { codec } of this.#args) codec.skip(reader);
  }

  /** Decodes bytes that nobody has checked yet. */
  readChecked(reader: ByteReader): unknown[] {
    const start = reader.at;
    this.skip(reader);
    reader.at = start;
    return this.read(reader);
  }
}

/** Refuses a value that is larger than the kernel allows. */
export function checkValueSize(place: string, size: number, maxValueBytes: number): void {
  if (size <= maxValueBytes) return;
  throw new SenError('limit-exceeded', `${place}: ${size} bytes are more than maxValueBytes (${maxValueBytes})`);
}
