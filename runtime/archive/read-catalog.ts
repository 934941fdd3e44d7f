import { crc32 } from 'node:zlib';
import { MCAP_MAGIC, Opcode } from '@mcap/core';
import { ByteReader } from '../types/byte-reader.js';
import { SenError } from '../types/errors.js';
import { formatTimeStamp } from '../types/time-text.js';
import { Catalog } from './catalog.js';
import { decodeIndex, type ChunkPlace } from './chunk-description.js';
import { INDEX_ATTACHMENT, RECORD_HEAD_BYTES } from './format.js';
import { GUIDE_HEAD_BYTES, GUIDE_MARK, guideLength, indexOfGuide } from './guide.js';
import type { RecordingFile } from './recording-file.js';

const MAGIC = Buffer.from(MCAP_MAGIC);
const FOOTER_BYTES = 29;
const CRC_BYTES = 4;
const WINDOW_BYTES = 256 * 1024;
/** Enough for the guides of most chunks, so that one read serves. */
const USUAL_GUIDE_BYTES = 1024;

interface Guide {
  readonly start: number;
  readonly end: number;
  readonly index: Uint8Array;
}

/** Finds the chunks and definitions of a recording: in its closing index, or else in its guides. */
export function readCatalog(file: RecordingFile): { catalog: Catalog; finished: boolean } {
  const catalog = new Catalog();
  const index = closingIndex(file);
  const firstGuide = index ? undefined : findGuide(file, 0);
  const head = file.read(0, MAGIC.length);
  const beginsWell = head.equals(MAGIC.subarray(0, head.length));
  if (!index && !firstGuide && (!beginsWell || hasFooter(file))) {
    throw new SenError('invalid-file', 'it was not written by the recorder of sen-ts');
  }
  if (!beginsWell) file.report(0, MAGIC.length, 'the start of the file is damaged; no entry is missing');
  if (index) for (const description of decodeIndex(index)) catalog.add(description);
  else followGuides(file, firstGuide, catalog);
  return { catalog, finished: index !== undefined };
}

/** Names the entries of a chunk, for a report. */
export function entriesOf({ firstTime, lastTime }: ChunkPlace): string {
  return `the entries from ${formatTimeStamp(firstTime)} to ${formatTimeStamp(lastTime)}`;
}

function hasFooter(file: RecordingFile): boolean {
  return file.size > FOOTER_BYTES + MAGIC.length && file.read(file.size - MAGIC.length, file.size).equals(MAGIC);
}

function closingIndex(file: RecordingFile): Uint8Array | undefined {
  if (!hasFooter(file)) return undefined;
  const footerEnd = file.size - MAGIC.length;
  const footer = file.read(footerEnd - FOOTER_BYTES, footerEnd);
  if (footer.length < FOOTER_BYTES) return undefined; // The recorder has just resumed.
  const summaryStart = Number(footer.readBigUInt64LE(RECORD_HEAD_BYTES));
  const pointer = file.read(summaryStart, summaryStart + RECORD_HEAD_BYTES + 16);
  if (pointer.length < RECORD_HEAD_BYTES + 16 || pointer[0] !== Opcode.ATTACHMENT_INDEX) return undefined;
  let crc = 0;
  for (let at = summaryStart, end = footerEnd - CRC_BYTES; at < end; at += WINDOW_BYTES) {
    crc = crc32(file.read(at, Math.min(at + WINDOW_BYTES, end)), crc);
  }
  if (crc !== footer.readUInt32LE(FOOTER_BYTES - CRC_BYTES)) return undefined;
  const start = Number(pointer.readBigUInt64LE(RECORD_HEAD_BYTES));
  return indexOfAttachment(file.read(start, start + Number(pointer.readBigUInt64LE(RECORD_HEAD_BYTES + 8))));
}

function indexOfAttachment(record: Buffer): Uint8Array | undefined {
  const reader = new ByteReader(record);
  try {
    if (reader.u8() !== Opcode.ATTACHMENT || Number(reader.i64()) !== reader.remaining) return undefined;
    reader.advance(16);
    if (Buffer.from(reader.raw(reader.u32())).toString() !== INDEX_ATTACHMENT) return undefined;
    reader.advance(reader.u32());
    const index = reader.raw(Number(BigInt.asUintN(64, reader.i64())));
    return crc32(record.subarray(RECORD_HEAD_BYTES, reader.at)) === reader.u32() ? index : undefined;
  } catch {
    return undefined; // A length is wrong, and the guides take over.
  }
}

function followGuides(file: RecordingFile, first: Guide | undefined, catalog: Catalog): void {
  let end = 0;
  let cutOff: ChunkPlace | undefined;
  for (let guide = first; guide; guide = guideAt(file, end) ?? findGuide(file, end)) {
    const expected = end;
    let isCovered = guide.start === expected;
    end = guide.end;
    for (const description of decodeIndex(guide.index)) {
      const { place, definitions } = description;
      // Reading a chunk checks its guide, and reports it.
      isCovered ||= place.start === expected || (expected === 0 && definitions.firstObject === 1);
      if (place.chunkEnd > file.size) cutOff = place;
      else catalog.add(description);
      end = Math.max(end, place.end);
    }
    const isHead = expected === 0 && end === guide.end;
    if (!isCovered && !isHead) file.report(expected, guide.start, 'these are damaged, and entries in them are missing');
  }
  reportEnding(file, Math.min(end, file.size), cutOff, catalog.chunks.at(-1));
}

function reportEnding(file: RecordingFile, end: number, cutOff?: ChunkPlace, last?: ChunkPlace): void {
  if (cutOff) {
    const problem = `the file ends inside a chunk; ${entriesOf(cutOff)} are missing, and any later ones`;
    return file.report(cutOff.start, file.size, problem);
  }
  if (end > 0 && file.read(end, end + 1)[0] === Opcode.ATTACHMENT) {
    return file.report(end, file.size, 'the closing index is cut off or damaged; no entry is missing');
  }
  const missing = last ? `any entries after ${formatTimeStamp(last.lastTime)} are missing` : 'it has no entries';
  file.report(end, file.size, `the recording is still running, or was not finished; ${missing}`);
}

function guideAt(file: RecordingFile, start: number): Guide | undefined {
  const head = file.read(start, start + USUAL_GUIDE_BYTES);
  const length = guideLength(head, start);
  if (length === undefined || length <= GUIDE_HEAD_BYTES || start + length > file.size) return undefined;
  const end = start + length;
  const index = indexOfGuide(length <= head.length ? head.subarray(0, length) : file.read(start, end), start);
  return index && { start, end, index };
}

function findGuide(file: RecordingFile, from: number): Guide | undefined {
  for (let start = from; start < file.size; start += WINDOW_BYTES) {
    const window = file.read(start + RECORD_HEAD_BYTES, start + GUIDE_HEAD_BYTES + WINDOW_BYTES);
    for (let at = window.indexOf(GUIDE_MARK); at >= 0; at = window.indexOf(GUIDE_MARK, at + 1)) {
      const guide = guideAt(file, start + at);
      if (guide) return guide;
    }
  }
  return undefined;
}
