import type { ByteReader } from '../types/byte-reader.js';
import type { ByteWriter } from '../types/byte-writer.js';
import { codecOf, writeValue, type Codec } from '../types/codec.js';
import type { Field } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';
import { fixedArguments, type FixedArguments } from './fixed-arguments.js';

/** The binary form of the values that one call, event or result carries: one after the other. */
export class ArgumentList {
  readonly #args: readonly { readonly place: string; readonly codec: Codec }[];
  readonly #fields: readonly Field[];
  /** Made on first use, as a large data model has many members that are never used. */
  #fixed: FixedArguments | null | undefined;

  /** An error names an argument as `prefix` and its name. */
  constructor(prefix: string, args: readonly Field[]) {
    this.#fields = args;
    this.#args = args.map(({ name, type }) => ({ place: prefix + name, codec: codecOf(type) }));
  }

  /** Checks and appends the values. A bad one throws, and nothing is appended. */
  write(writer: ByteWriter, values: readonly unknown[], maxValueBytes: number): void {
    const start = writer.length;
    const fixed = this.#fixedForm();
    let index = 0;
    try {
      if (fixed !== null && fixed.size <= maxValueBytes) {
        writer.claim(fixed.size);
        if (fixed.write(writer.view, start, values)) return;
        writer.length = start;
      }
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

  /** Calls a listener with the values that start at `at`, which have been checked. */
  apply(listener: (...args: unknown[]) => unknown, reader: ByteReader, at: number): unknown {
    const fixed = this.#fixedForm();
    if (fixed !== null) return fixed.apply(listener, reader.view, at);
    reader.at = at;
    return listener(...this.read(reader));
  }

  skip(reader: ByteReader): void {
    const fixed = this.#fixedForm();
    if (fixed?.takesAnyBytes) reader.advance(fixed.size);
    else for (const { codec } of this.#args) codec.skip(reader);
  }

  /** Decodes bytes that nobody has checked yet. */
  readChecked(reader: ByteReader): unknown[] {
    const start = reader.at;
    this.skip(reader);
    reader.at = start;
    return this.read(reader);
  }

  #fixedForm(): FixedArguments | null {
    if (this.#fixed === undefined) this.#fixed = fixedArguments(this.#fields) ?? null;
    return this.#fixed;
  }
}

/** Refuses a value that is larger than the kernel allows. */
export function checkValueSize(place: string, size: number, maxValueBytes: number): void {
  if (size <= maxValueBytes) return;
  throw new SenError('limit-exceeded', `${place}: ${size} bytes are more than maxValueBytes (${maxValueBytes})`);
}
