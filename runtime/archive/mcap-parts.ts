import { crc32 } from 'node:zlib';
import { McapRecordBuilder, Opcode, type SummaryOffset } from '@mcap/core';
import { VERSION } from '../../gen/build-info.js';
import { concatBytes } from '../types/byte-writer.js';
import { Channel, FORMAT_VERSION, INDEX_ATTACHMENT } from './format.js';

/** What the tail of a file says of all before it. */
export interface Totals {
  /** The length and the CRC of the file so far. */
  readonly length: number;
  readonly crc: number;
  readonly descriptions: Uint8Array;
  /** MCAP's Chunk Index records. */
  readonly chunkIndexes: Uint8Array;
  readonly chunkCount: number;
  readonly messageCounts: Map<number, bigint>;
  readonly firstTime: bigint;
  readonly lastTime: bigint;
}

/** A footer's last field. */
const CRC_BYTES = 4;

/** MCAP has no times before 1970. */
export function mcapTime(time: bigint): bigint {
  return time < 0n ? 0n : time;
}

/** The start of a file, up to its first guide. */
export function encodeHead(): Uint8Array {
  const records = new McapRecordBuilder();
  records.writeMagic();
  records.writeHeader({ profile: '', library: `sen-ts ${VERSION}` });
  writeChannels(records);
  return records.buffer;
}

/** All that follows the last chunk of a finished file. */
export function encodeTail(totals: Totals): Uint8Array {
  const records = new McapRecordBuilder();
  const position = (): bigint => BigInt(totals.length + records.length);
  const data = concatBytes([Uint8Array.of(FORMAT_VERSION), totals.descriptions]);
  const attachment = { name: INDEX_ATTACHMENT, mediaType: 'application/octet-stream', logTime: 0n, createTime: 0n };
  const offset = position();
  const length = records.writeAttachment({ ...attachment, data });
  records.writeDataEnd({ dataSectionCrc: crc32(records.buffer, totals.crc) });

  const summaryStart = position();
  const groups: SummaryOffset[] = [];
  const group = (groupOpcode: Opcode, write: () => void): void => {
    const groupStart = position();
    write();
    groups.push({ groupOpcode, groupStart, groupLength: position() - groupStart });
  };
  group(Opcode.ATTACHMENT_INDEX, () =>
    records.writeAttachmentIndex({ ...attachment, offset, length, dataSize: BigInt(data.length) }),
  );
  group(Opcode.CHANNEL, () => writeChannels(records));
  group(Opcode.STATISTICS, () => writeStatistics(records, totals));
  const groupLength = BigInt(totals.chunkIndexes.length);
  if (groupLength > 0n) groups.push({ groupOpcode: Opcode.CHUNK_INDEX, groupStart: position(), groupLength });

  const ending = new McapRecordBuilder();
  for (const one of groups) ending.writeSummaryOffset(one);
  ending.writeFooter({ summaryStart, summaryOffsetStart: position() + groupLength, summaryCrc: 0 });
  const crcAt = records.length + totals.chunkIndexes.length + ending.length - CRC_BYTES;
  ending.writeMagic();
  const tail = concatBytes([records.buffer, totals.chunkIndexes, ending.buffer]);
  new DataView(tail.buffer).setUint32(crcAt, crc32(tail.subarray(Number(summaryStart - offset), crcAt)), true);
  return tail;
}

function writeChannels(records: McapRecordBuilder): void {
  const messageEncoding = `sen-archive-${FORMAT_VERSION}`;
  for (const [topic, id] of Object.entries(Channel)) {
    records.writeChannel({ id, topic, schemaId: 0, messageEncoding, metadata: new Map() });
  }
}

function writeStatistics(records: McapRecordBuilder, totals: Totals): void {
  records.writeStatistics({
    messageCount: [...totals.messageCounts.values()].reduce((sum, count) => sum + count, 0n),
    schemaCount: 0,
    channelCount: Object.keys(Channel).length,
    attachmentCount: 1,
    metadataCount: 0,
    chunkCount: totals.chunkCount,
    messageStartTime: mcapTime(totals.firstTime),
    messageEndTime: mcapTime(totals.lastTime),
    channelMessageCounts: totals.messageCounts,
  });
}
