import { crc32 } from 'node:zlib';
import { ByteWriter } from '../types/byte-writer.js';
import { FORMAT_VERSION, RECORD_HEAD_BYTES } from './format.js';

const OPCODE = 0x80;
/** What a reader searches for, just after a guide's opcode and length. */
export const GUIDE_MARK = Buffer.from('SENGUIDE');
const CRC_AT = RECORD_HEAD_BYTES + GUIDE_MARK.length;
const OFFSET_AT = CRC_AT + 4;
/** The bytes of a guide before its index. */
export const GUIDE_HEAD_BYTES = OFFSET_AT + 8;

/** The guide record that lies at `offset`, and holds these encoded descriptions. */
export function encodeGuide(offset: number, descriptions: readonly Uint8Array[]): Uint8Array {
  const out = new ByteWriter();
  out.u8(OPCODE);
  out.i64(0n);
  out.raw(GUIDE_MARK);
  out.u32(0);
  out.i64(BigInt(offset));
  out.varint(FORMAT_VERSION);
  for (const description of descriptions) out.raw(description);
  out.view.setBigUint64(1, BigInt(out.length - RECORD_HEAD_BYTES), true);
  out.view.setUint32(CRC_AT, crc32(out.written().subarray(OFFSET_AT)), true);
  return out.written();
}

/** The length of the guide that begins with these bytes, unless they are not those of a guide at `offset`. */
export function guideLength(head: Buffer, offset: number): number | undefined {
  if (head.length < GUIDE_HEAD_BYTES || head[0] !== OPCODE) return undefined;
  if (!GUIDE_MARK.equals(head.subarray(RECORD_HEAD_BYTES, CRC_AT))) return undefined;
  if (head.readBigUInt64LE(OFFSET_AT) !== BigInt(offset)) return undefined;
  return RECORD_HEAD_BYTES + Number(head.readBigUInt64LE(1));
}

/** The index in a guide, unless these bytes are not a whole and sound guide at `offset`. */
export function indexOfGuide(guide: Buffer, offset: number): Uint8Array | undefined {
  if (guideLength(guide, offset) !== guide.length) return undefined;
  return crc32(guide.subarray(OFFSET_AT)) === guide.readUInt32LE(CRC_AT) ? guide.subarray(GUIDE_HEAD_BYTES) : undefined;
}
