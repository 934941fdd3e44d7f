import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toJson } from '../../../runtime/types/to-json.js';
import { entryJson, opened, VERSION_1 } from '../../support/archives.js';
import { readWithMcap } from './mcap-reader.js';

// Neither the archive nor this list may ever be made again: they stand for what users have recorded.
const expected = JSON.parse(readFileSync(`${VERSION_1}.json`, 'utf8'));

test('the archive of version 1 reads as it did when it was written', () => {
  const { archive, damage } = opened(VERSION_1);
  const { firstTime, lastTime } = archive.summary;
  expect({
    summary: { ...archive.summary, firstTime: String(firstTime), lastTime: String(lastTime) },
    objects: archive.objects.map((object) => ({ ...object, type: object.type.name })),
    entries: [...archive.entries()].map(entryJson),
    annotations: archive
      .annotations()
      .map(({ time, type, value }) => ({ time: String(time), type: type.name, value: toJson(type, value) })),
  }).toEqual(expected);
  expect(archive.finished).toBe(true);
  expect(damage).toEqual([]);
});

test('it keeps the documentation, and both versions of a class', () => {
  const { archive } = opened(VERSION_1);
  expect(archive.types.get('all.Mode')).toMatchObject({ doc: 'How it runs.' });
  expect(archive.objects[0].type.properties[0]).toMatchObject({ doc: 'Given at the factory.', access: 'static' });
  const lamps = archive.objects.filter(({ name }) => name === 'lamp');
  expect(lamps.map(({ type }) => type.properties.map(({ name }) => name))).toEqual([['level'], ['colour', 'level']]);
});

test("the MCAP library's readers take it, with all checksums", async () => {
  const { topics, attachments } = await readWithMcap(join(VERSION_1, 'recording.mcap'));
  expect(topics).toEqual({ commits: 7, keyframes: 2, checkpoints: 1 });
  expect(attachments).toEqual(['sen.index']);
});
