import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { openArchive } from 'sen-ts/archive';
import { expect, test } from 'vitest';
import { opened, ScriptedArchive } from '../../support/archives.js';
import { tempFolder } from '../../support/folders.js';
import { randomTypedValue } from '../../support/random-types.js';
import { readWithMcap } from './mcap-reader.js';
import { Lamp, plain, plainState, stories, writeStory } from './stories.js';

const LAMP = { serial: 1, level: 0, label: '' };

function played(entries, time) {
  const state = new Map();
  for (const { kind, object, values } of entries.filter((entry) => entry.time <= time)) {
    if (kind === 'deletion') state.delete(object);
    else if (values) state.set(object, { ...state.get(object), ...values });
  }
  return [...state];
}

test('the state after a seek, forwards or backwards, is the state after playing to that time', () => {
  const times = fc.array(fc.bigInt(-5n, 25n), { minLength: 6, maxLength: 6 });
  const property = fc.property(stories, times, fc.boolean(), (story, targets, finished) => {
    const folder = tempFolder();
    const { entries } = writeStory(folder, story, { finished });
    const { archive } = opened(folder);
    for (const time of targets) {
      const position = archive.seek(time);
      expect(plainState(position.snapshots)).toEqual(played(entries, time));
      expect(plain(position.entries)).toEqual(entries.filter((entry) => entry.time > time));
    }
  });
  fc.assert(property, { seed: 7, numRuns: 40 });
});

test('entries come back in order: all, those of a time range, and those of one object with or without an index', () => {
  const time = fc.bigInt(-5n, 25n);
  const property = fc.property(stories, time, time, fc.boolean(), (story, from, to, indexObjects) => {
    const folder = tempFolder();
    const { entries } = writeStory(folder, story, { indexObjects });
    const { archive, damage } = opened(folder);
    expect(plain(archive.entries())).toEqual(entries);
    expect(plain(archive.entries({ from, to }))).toEqual(entries.filter(({ time }) => time >= from && time <= to));
    for (const object of archive.objects) {
      expect(plain(archive.entries({ object }))).toEqual(entries.filter((entry) => entry.object === object.number));
    }
    expect(archive.keyframeTimes).toEqual(entries.filter(({ snapshots }) => snapshots).map(({ time }) => time));
    expect(archive.summary.indexedObjectCount).toBe(indexObjects ? archive.objects.length : 0);
    expect(damage).toEqual([]);
  });
  fc.assert(property, { seed: 8, numRuns: 25 });
});

test('a value of any type comes back from a creation, a change, an event and an annotation', () => {
  const samples = fc.sample(randomTypedValue, { seed: 9, numRuns: 60 });
  const folder = tempFolder();
  const script = new ScriptedArchive(folder);
  for (const [index, { type, value }] of samples.entries()) {
    const name = index % 4 === 0 ? '__proto__' : 'plain';
    const members = { properties: [{ name, type }], events: [{ name: 'e', args: [{ name: 'a', type }] }] };
    const owner = { kind: 'class', name: 'any.Owner', interfaces: [], methods: [], ...members };
    const object = script.create(owner, 'my.bus', 'owner', { [name]: value });
    script.change(object, { [name]: value });
    script.emit(object, 'e', value);
  }
  script.close();
  const { archive } = opened(folder);
  const expected = samples.map(({ value }) => value);
  const read = [...archive.entries()].map((entry) => entry.args ?? Object.values(entry.values));
  expect(read).toEqual(expected.flatMap((value) => [[value], [value], [value]]));
  for (const { type, value } of samples.slice(0, 15)) archive.annotate(0n, value, type);
  expect(archive.annotations().map(({ value }) => value)).toEqual(expected.slice(0, 15));
});

test('a finished recording can go on, and is a sound MCAP file each time that it is finished', async () => {
  const folder = tempFolder();
  const file = join(folder, 'recording.mcap');
  const script = new ScriptedArchive(folder);
  script.writer.finish();
  expect((await readWithMcap(file)).topics).toEqual({});
  expect(opened(folder).archive.summary).toMatchObject({ firstTime: 0n, lastTime: 0n, objectCount: 0 });
  const lamp = script.at(1n).create(Lamp, 'my.bus', 'lamp', LAMP);
  script.at(2n).writer.finish();
  expect((await readWithMcap(file)).topics).toEqual({ commits: 1 });
  script.change(lamp, { label: 'x'.repeat(3_000_000) });
  script.endChunk();
  expect(opened(folder).archive).toMatchObject({ finished: false, summary: { lastTime: 2n } });
  script.close();
  expect((await readWithMcap(file)).topics).toEqual({ commits: 2 });
  expect([...opened(folder).archive.entries()][1].values.label).toHaveLength(3_000_000);
});

test('annotations leave the recording alone, and outlast a torn line, a BOM and CRLF', () => {
  const folder = tempFolder();
  new ScriptedArchive(folder).close();
  const recording = readFileSync(join(folder, 'recording.mcap'));
  const file = join(folder, 'annotations.txt');
  const { archive, damage } = opened(folder);
  archive.annotate(5n, 'two\nlines');
  appendFileSync(file, '0badc0de {"time":"1","ty');
  archive.annotate(-1n, 'earlier');
  expect(() => archive.annotate(0n, 5)).toThrow('annotation: expected string, got 5');
  writeFileSync(file, `\ufeff${readFileSync(file, 'utf8').replaceAll('\n', '\r\n')}`);
  expect(archive.annotations().map(({ time, value }) => [time, value])).toEqual([
    [-1n, 'earlier'],
    [5n, 'two\nlines'],
  ]);
  expect(archive.summary.annotationCount).toBe(2);
  expect(damage.map(({ message }) => message)).toEqual([
    `${file}:3: an annotation is damaged and left out: its checksum is wrong`,
  ]);
  expect(readFileSync(join(folder, 'recording.mcap'))).toEqual(recording);
});

test('what is no archive, and a wrong argument, are refused with the reason', () => {
  const folder = tempFolder({ 'text/recording.mcap': 'plain text', 'other/runtime': '' });
  expect(() => openArchive(join(folder, 'none'))).toThrow('none: there is no such archive');
  expect(() => openArchive(join(folder, 'other'))).toThrow('expected an archive of sen-ts, which is a folder with');
  expect(() => openArchive(join(folder, 'text'))).toThrow('recording.mcap: it was not written by the recorder');
  writeStory(folder, [['create', 1]]);
  const { archive } = opened(join(folder, 'recording.mcap'));
  expect(archive.path).toBe(folder);
  expect(() => archive.seek(5)).toThrow('time: expected a bigint of nanoseconds since 1970, got a number');
  expect(() => archive.entries({ object: 'lamp1' })).toThrow('object: expected one of the objects of');
  archive.close();
  expect(() => [...archive.entries()]).toThrow('has been closed');
});
