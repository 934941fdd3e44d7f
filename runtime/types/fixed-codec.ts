import { ByteReader } from './byte-reader.js';
import { unalias, type ValueType } from './descriptors.js';
import { fixedSize } from './fixed-size.js';
import { generateAccess, type FixedAccess } from './fixed-source.js';
import { memoize } from './memoize.js';
import { plainCodec } from './plain-codec.js';

/** The fast access to a fixed-size type. */
export interface FixedCodec extends FixedAccess {
  readonly size: number;
}

/** The codec that is specialised for a fixed-size type, or the plain one where code cannot be generated. */
export const fixedCodec: (type: ValueType) => FixedCodec = memoize((type) => {
  if (type.kind === 'alias') return fixedCodec(type.target);
  const size = fixedSize(type);
  if (size === undefined) throw new TypeError(`${type.name} has no fixed size.`);
  const { read, write } = generateAccess(type, fixedCodec) ?? {
    read: (view, at) => plainCodec(type).read(new ByteReader(new Uint8Array(view.buffer, view.byteOffset + at, size))),
    write: () => false,
  };
  return { size, read, write };
});

/** Whether any bytes of the right size are a value of this fixed-size type, so that a reader need not check them. */
export const takesAnyBytes: (type: ValueType) => boolean = memoize((named) => {
  const type = unalias(named);
  if (type.kind === 'struct') return type.fields.every((field) => takesAnyBytes(field.type));
  if (type.kind === 'array') return takesAnyBytes(type.element);
  return type.kind === 'primitive' || type.kind === 'quantity';
});
