import type { ByteReader } from './byte-reader.js';
import type { ByteWriter } from './byte-writer.js';
import { isBytes, unalias } from './descriptors.js';
import type { ArrayType, OptionalType, SequenceType, StructType, ValueType, VariantType } from './descriptors.js';
import { fixedSize, variantTag } from './fixed-size.js';
import { MAX_NESTING } from './limits.js';
import { checkString, expected, Mismatch, within } from './mismatch.js';
import { scalarOf } from './scalars.js';

/** The binary form of one type. */
export interface Codec {
  /** Checks and encodes a value. A bad one throws a `Mismatch`, and leaves the writer in any state. */
  write(writer: ByteWriter, value: unknown): void;
  /** Decodes a fresh value from bytes that `write` made or `skip` has passed. */
  read(reader: ByteReader): unknown;
  /** Passes over a value, and throws if it does not decode. */
  skip(reader: ByteReader): void;
}

/** Gives the codec of a type's part. Its methods may be missing until the outermost codec is built. */
export type CodecOf = (type: ValueType) => Codec;

/** Remembers each type's codec, also while it is being built, as a type may contain itself. */
export function codecCache(build: (type: ValueType, codecOf: CodecOf) => Codec): CodecOf {
  const codecs = new WeakMap<ValueType, Codec>();
  return function codecOf(named) {
    const type = unalias(named);
    let codec = codecs.get(type);
    if (!codec) {
      codecs.set(type, (codec = {} as Codec));
      Object.assign(codec, build(type, codecOf));
    }
    return codec;
  };
}

/** The codec made of closures alone. It defines the binary form, and words every refusal. */
export const plainCodec = codecCache(buildCodec);

/** Builds a type's codec from those of its parts. */
export function buildCodec(named: ValueType, codecOf: CodecOf): Codec {
  const type = unalias(named);
  const size = fixedSize(type);
  const bounded = (codec: Codec): Codec => (size === undefined ? nested(codec) : padded(codec, size));
  switch (type.kind) {
    case 'struct':
      return bounded(structCodec(type, codecOf));
    case 'variant':
      return bounded(variantCodec(type, codecOf));
    case 'optional':
      // An optional adds no level of nesting, but a chain of them may have no end.
      if (size === undefined && unalias(type.element).kind !== 'optional') return optionalCodec(type, codecOf);
      return bounded(optionalCodec(type, codecOf));
    case 'sequence':
    case 'array':
      return bounded(listCodec(type, codecOf(type.element)));
    default: {
      if (size === undefined) return STRING;
      const { read, write } = scalarOf(type);
      return {
        write(writer, value) {
          const at = writer.claim(size);
          write(writer.view, at, value);
        },
        read: (reader) => read(reader.view, reader.advance(size)),
        skip(reader) {
          const at = reader.advance(size);
          if (type.kind === 'enum' && read(reader.view, at) === undefined) reader.fail(`no such ${type.name}`);
        },
      };
    }
  }
}

const STRING: Codec = {
  write: (writer, value) => writer.string(checkString(value)),
  read: (reader) => reader.string(),
  skip: (reader) => void reader.advance(reader.varint()),
};

function padded(codec: Codec, size: number): Codec {
  return {
    write(writer, value) {
      const end = writer.length + size;
      codec.write(writer, value);
      const at = writer.claim(end - writer.length);
      writer.bytes.fill(0, at, end);
    },
    read(reader) {
      const end = reader.at + size;
      const value = codec.read(reader);
      reader.at = end;
      return value;
    },
    skip(reader) {
      const end = reader.at + size;
      codec.skip(reader);
      reader.advance(end - reader.at);
    },
  };
}

function nested(codec: Codec): Codec {
  const tooDeep = `nested more than ${MAX_NESTING} levels deep`;
  return {
    write(writer, value) {
      if (++writer.depth > MAX_NESTING) throw new Mismatch(tooDeep);
      codec.write(writer, value);
      writer.depth--;
    },
    read: codec.read,
    skip(reader) {
      if (++reader.depth > MAX_NESTING) reader.fail(tooDeep);
      codec.skip(reader);
      reader.depth--;
    },
  };
}

function structCodec(type: StructType, codecOf: CodecOf): Codec {
  const fields = type.fields.map(({ name, type }) => ({ name, codec: codecOf(type), shadows: name in {} }));
  return {
    write(writer, value) {
      if (typeof value !== 'object' || value === null || Array.isArray(value)) expected(type.name, value);
      for (const { name, codec, shadows } of fields) {
        try {
          codec.write(writer, shadows && !Object.hasOwn(value, name) ? undefined : Reflect.get(value, name));
        } catch (error) {
          within(`.${name}`, error);
        }
      }
    },
    read(reader) {
      let value: Record<string, unknown> = {};
      for (const { name, codec, shadows } of fields) {
        // Assigning to `__proto__` would set the prototype.
        if (shadows) value = { ...value, [name]: codec.read(reader) };
        else value[name] = codec.read(reader);
      }
      return value;
    },
    skip(reader) {
      for (const { codec } of fields) codec.skip(reader);
    },
  };
}

function variantCodec(type: VariantType, codecOf: CodecOf): Codec {
  const alternatives = type.alternatives.map(({ name, type }, index) => ({ name, index, codec: codecOf(type) }));
  const byName = new Map<unknown, (typeof alternatives)[number]>(alternatives.map((one) => [one.name, one]));
  const wide = variantTag(type) === 'u16';
  const readTag = (reader: ByteReader): (typeof alternatives)[number] =>
    alternatives[reader.u8() | (wide ? reader.u8() << 8 : 0)] ?? reader.fail(`no such alternative of ${type.name}`);
  return {
    write(writer, value) {
      if (typeof value !== 'object' || value === null) expected(`${type.name} as { type, value }`, value);
      const chosen = value as { type?: unknown; value?: unknown };
      const alternative = byName.get(chosen.type);
      try {
        if (!alternative) expected(`one of ${[...byName.keys()].join(', ')}`, chosen.type);
        writer.u8(alternative.index & 0xff);
        if (wide) writer.u8(alternative.index >> 8);
        alternative.codec.write(writer, chosen.value);
      } catch (error) {
        within(alternative ? '.value' : '.type', error);
      }
    },
    read(reader) {
      const { name, codec } = readTag(reader);
      return { type: name, value: codec.read(reader) };
    },
    skip: (reader) => readTag(reader).codec.skip(reader),
  };
}

function optionalCodec(type: OptionalType, codecOf: CodecOf): Codec {
  const element = codecOf(type.element);
  return {
    write(writer, value) {
      const present = value !== null && value !== undefined;
      writer.u8(+present);
      if (present) element.write(writer, value);
    },
    read: (reader) => (reader.u8() ? element.read(reader) : null),
    skip(reader) {
      const present = reader.u8();
      if (present > 1) reader.fail(`expected 0 or 1 before ${type.name}, found ${present}`);
      if (present) element.skip(reader);
    },
  };
}

function listCodec(type: SequenceType | ArrayType, element: Codec): Codec {
  const bytes = isBytes(type);
  const shared = fixedSize(type) === undefined; // Fixed-size values are read from storage that changes.
  const [least, most] = type.kind === 'array' ? [type.length, type.length] : [0, type.max ?? Infinity];
  const readCount = (reader: ByteReader): number => (type.kind === 'array' ? type.length : reader.varint());
  return {
    write(writer, value) {
      if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && 'length' in value)) expected(type.name, value);
      const items = value as ArrayLike<unknown>;
      const count = items.length;
      if (count < least || count > most) expected(`${least === most ? '' : 'at most '}${most} items`, Array(count));
      if (type.kind === 'sequence') writer.varint(count);
      if (bytes && items instanceof Uint8Array) return writer.raw(items);
      let index = 0;
      try {
        for (; index < count; index++) element.write(writer, items[index]);
      } catch (error) {
        within(`[${index}]`, error);
      }
    },
    read(reader) {
      const count = readCount(reader);
      if (bytes) return shared ? reader.raw(count) : reader.raw(count).slice();
      const items: unknown[] = [];
      for (let index = 0; index < count; index++) items.push(element.read(reader));
      return items;
    },
    skip(reader) {
      const count = readCount(reader);
      if (count > most) reader.fail(`expected at most ${most} items in ${type.name}, found ${count}`);
      if (bytes) reader.advance(count);
      else for (let index = 0; index < count; index++) element.skip(reader);
    },
  };
}
