import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { openArchive } from 'sen-ts/archive';
import { expect, test } from 'vitest';
import { Channel } from '../../../runtime/archive/format.js';
import { opened, ScriptedArchive } from '../../support/archives.js';
import { tempFolder } from '../../support/folders.js';
import { Lamp, plain, plainState, stories, writeStory } from './stories.js';

const [STORY] = fc.sample(stories, { seed: 11, numRuns: 1 }).map((story) => story.slice(0, 24));

function recorded(options?, story = STORY) {
  const folder = tempFolder();
  const file = join(folder, 'recording.mcap');
  const { written } = writeStory(folder, story, options);
  const bytes = readFileSync(file);
  const records = [];
  for (let start = 8; start < bytes.length - 8; start = records.at(-1).end) {
    records.push({ opcode: bytes[start], start, end: start + 9 + Number(bytes.readBigUInt64LE(start + 1)) });
  }
  const readAs = (content: Uint8Array) => {
    rmSync(file); // Writing over a file makes some file systems wait for the disk.
    writeFileSync(file, content);
    const damage = [];
    const archive = openArchive(folder, { onDamage: (found) => damage.push(found) });
    const entries = plain(archive.entries());
    archive.close();
    return { entries, damage };
  };
  const entriesOf = (isKept) => written.filter(({ chunk }) => isKept(chunk)).map(({ entry }) => entry);
  return { folder, file, bytes, records, chunks: records.filter(({ opcode }) => opcode === 6), readAs, entriesOf };
}

function flipped(bytes: Buffer, at: number, bits = 0xff): Buffer {
  const copy = Buffer.from(bytes);
  copy[at] ^= bits;
  return copy;
}

const notKeyframes = (entries) => entries.filter(({ kind }) => kind !== 'keyframe');

test('an archive cut at any byte reads up to its last whole chunk, with a warning that says what is missing', () => {
  const { bytes, chunks, readAs, entriesOf } = recorded();
  expect(chunks.length).toBeGreaterThan(3);
  for (let length = 0; length < bytes.length; length++) {
    const { entries, damage } = readAs(bytes.subarray(0, length));
    const expected = entriesOf((chunk) => chunks[chunk].end <= length);
    if (!isDeepStrictEqual(entries, expected)) expect(entries, `cut at ${length}`).toEqual(expected);
    const says = length < chunks.at(-1).end ? /entries .* are missing|it has no entries/ : /missing$/;
    if (damage.length !== 1 || !says.test(damage[0].message))
      expect.fail(`cut at ${length}: ${JSON.stringify(damage)}`);
  }
});

test.each([true, false])(
  'a flipped byte is reported with its place, and other chunks are read (finished: %s)',
  (finished) => {
    const { bytes, records, chunks, readAs, entriesOf } = recorded({ finished });
    const guides = records.filter(({ opcode }) => opcode === 0x80);
    const dataEnd = records.find(({ opcode }) => opcode === 0x0f);
    const isUnused = (at) => (at >= 8 && at < guides[0].end) || (at >= dataEnd?.start && at < dataEnd.end);
    let losses = 0;
    for (let at = 0; at < bytes.length; at++) {
      const { entries, damage } = readAs(flipped(bytes, at, 1 << (at % 8)));
      const lastGuide = guides.at(-1);
      const losesLastGuide = !finished && at >= lastGuide.start && at < lastGuide.end;
      const hit = losesLastGuide ? chunks.length - 1 : chunks.findIndex(({ start, end }) => at >= start && at < end);
      const report = damage.find(({ offset, length }) => at >= offset && at < offset + length);
      if (!report && !isUnused(at)) expect.fail(`byte ${at} is not reported: ${JSON.stringify(damage)}`);
      const isLoss = report?.message.endsWith('are missing');
      const expected = notKeyframes(entriesOf((chunk) => !isLoss || chunk !== hit));
      if (!isDeepStrictEqual(notKeyframes(entries), expected))
        expect(notKeyframes(entries), `byte ${at}`).toEqual(expected);
      if (isLoss) losses++;
    }
    expect(losses).toBeGreaterThan(100);
  },
);

test('after a lost chunk the next checkpoint tells the state, and a seek goes around a lost keyframe', () => {
  const story = ['create', 'checkpoint', 'level', 'wait', 'keyframe', 'endChunk', 'label'].map((action) => [action, 7]);
  const { folder, file, bytes, chunks, readAs } = recorded({}, story);
  const { entries, damage } = readAs(flipped(bytes, chunks[0].end - 20));
  expect(entries.map(({ kind }) => kind)).toEqual(['keyframe', 'change', 'keyframe', 'change']);
  const range = 'from 1969-12-31T23:59:59.999999997Z to 1969-12-31T23:59:59.999999997Z';
  expect(damage.map(({ message }) => message)).toEqual([
    `${file}, bytes ${chunks[0].start} to ${chunks[0].end - 1}: a chunk is damaged; the entries ${range} are missing`,
  ]);
  writeFileSync(file, flipped(bytes, chunks[2].end - 20));
  expect(plainState(opened(folder).archive.seek(0n).snapshots)).toEqual([
    [1, { serial: 7, level: 1, label: 'label 7' }],
  ]);
});

test('zeros over several chunks of an unfinished file are reported, and the chunks after them are read', () => {
  const story = ['create', 'level', 'level', 'level', 'level', 'label'].flatMap((action) => [
    [action, 7],
    ['endChunk'],
  ]);
  const { bytes, chunks, readAs, entriesOf } = recorded({ finished: false }, story);
  const { entries, damage } = readAs(Buffer.from(bytes).fill(0, chunks[1].start, chunks[3].end));
  expect(entries).toEqual(entriesOf((chunk) => chunk === 0 || chunk > 3));
  expect(damage.some(({ offset, length }) => offset < chunks[2].start && offset + length > chunks[2].end)).toBe(true);
});

test('entries that make no sense are reported, and an unknown channel is skipped', () => {
  const folder = tempFolder();
  const script = new ScriptedArchive(folder);
  const lamp = script.create(Lamp, 'my.bus', 'lamp', { serial: 1, level: 0, label: '' });
  script.at(0n).writer.add(Channel.commits, Uint8Array.of(...new Uint8Array(16), 99, 1));
  script.writer.add(77, new Uint8Array(40));
  script.delete(lamp);
  script.close();
  const { archive, damage } = opened(folder);
  expect([...archive.entries()].map(({ kind }) => kind)).toEqual(['creation', 'deletion']);
  expect(damage.map(({ message }) => message)).toEqual([expect.stringContaining('the object 99 has no definition')]);
});

test('a later format version is refused by its number', () => {
  const { bytes, records, readAs } = recorded({ finished: false }, []);
  const { start, end } = records.at(-1);
  bytes[end - 1] = 2;
  bytes.writeUInt32LE(crc32(bytes.subarray(start + 21)), start + 17);
  expect(() => readAs(bytes)).toThrow('it has format version 2, and this release of sen-ts reads only version 1');
});

test('damage that nobody listens for is a warning of the process', async () => {
  const warned = once(process, 'warning');
  openArchive(recorded({ finished: false }).folder).close();
  expect((await warned)[0].message).toContain('the recording is still running, or was not finished');
});
