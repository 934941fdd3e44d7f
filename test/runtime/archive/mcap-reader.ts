import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { McapIndexedReader, McapStreamReader, TempBuffer } from '@mcap/core';
import { decompressFrameSync } from 'lz4-napi';
import { expect } from 'vitest';

/** Reads a finished recording with the library's indexed and streaming readers, and counts its messages by topic. */
export async function readWithMcap(path: string) {
  const bytes = readFileSync(path);
  const decompressHandlers = { lz4: (frame: Uint8Array) => decompressFrameSync(Buffer.from(frame)) };
  const reader = await McapIndexedReader.Initialize({ readable: new TempBuffer(bytes), decompressHandlers });
  const topics: Record<string, number> = {};
  let count = 0n;
  for await (const { channelId } of reader.readMessages({ validateCrcs: true })) {
    const { topic } = reader.channelsById.get(channelId);
    topics[topic] = (topics[topic] ?? 0) + 1;
    count++;
  }
  const attachments: string[] = [];
  for await (const { name } of reader.readAttachments({ validateCrcs: true })) attachments.push(name);
  expect(reader.statistics).toMatchObject({ messageCount: count, chunkCount: reader.chunkIndexes.length });
  expect(reader.footer.summaryCrc).not.toBe(0); // Zero would turn the check off.
  expect(reader.dataSectionCrc).toBe(crc32(bytes.subarray(0, Number(reader.dataEndOffset))));

  const stream = new McapStreamReader({ decompressHandlers, validateCrcs: true, includeChunks: true });
  stream.append(bytes);
  for (let record; (record = stream.nextRecord());)
    if (record.type === 'Chunk') expect(record.uncompressedCrc).not.toBe(0);
  expect(stream.done()).toBe(true);
  return { topics, attachments };
}
