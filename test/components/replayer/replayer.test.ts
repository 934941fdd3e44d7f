import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import Replayer from '../../../components/replayer/index.js';
import { $types } from '../../../gen/sen.components.replayer.js';
import { Channel } from '../../../runtime/archive/format.js';
import { fromJson } from '../../../runtime/types/from-json.js';
import { Lamp, stories, writeStory } from '../../runtime/archive/stories.js';
import { entryJson, opened, ScriptedArchive, VERSION_1 } from '../../support/archives.js';
import { tempFolder } from '../../support/folders.js';
import { model, outcomeOf, settle, startRig } from '../../support/rig.js';
import { LampBase, MS, recorderRig } from '../recorder/rig.js';

function replayerOf(settings, more = {}) {
  const config = fromJson($types.get('sen.components.replayer.Configuration'), settings, { fillDefaults: true });
  return { freqHz: 100, config, init: (api) => new Replayer().init(api), ...more };
}

async function replaying(folder: string, { others = {}, autoPlay = false } = {}) {
  const rig = await startRig({ replayer: replayerOf({ autoOpen: folder, autoPlay }), ...others });
  const client = rig.kernel.openClient();
  const controls = await client.query('SELECT * FROM local.replay');
  const lamps = await client.query('SELECT * FROM my.bus');
  /** Gives the replayer the one cycle in which it answers. */
  const answered = async (call) => {
    const outcome = outcomeOf(call);
    await settle();
    await rig.kernel.advance(10n * MS);
    await expect.poll(() => outcome.state, { interval: 1 }).not.toBe('pending');
    return call;
  };
  const levels = async () => (await settle(), [...lamps].map(({ level }) => level));
  return { ...rig, client, controls, replay: controls.get('replay'), lamps, answered, levels };
}

/** One lamp from 1 s to 2 s, whose level counts the milliseconds, and which blinks at each tenth of a second. */
function countingLamp(): string {
  const folder = tempFolder();
  const script = new ScriptedArchive(folder).at(1000n * MS);
  const lamp = script.create(Lamp, 'my.bus', 'lamp', { serial: 7, level: 0, label: 'hall' });
  for (let level = 1; level <= 1000; level++) {
    script.at(BigInt(1000 + level) * MS).change(lamp, { level });
    if (level % 100 === 0) script.emit(lamp, 'blinked', level);
    if (level === 250) script.endChunk();
    if (level === 500) script.keyframe(Channel.checkpoints);
  }
  script.close();
  return folder;
}

test("recording a replay gives the original's entries, commit by commit", async () => {
  const lamps = ['a', 'b', 'c'].map((name, serial) => new LampBase(name, { serial }));
  const steps = fc.sample(fc.tuple(fc.nat(2), fc.nat(5), fc.nat(99)), { seed: 3, numRuns: 600 });
  const act = (api) => {
    const [index, action, number] = steps.pop() ?? [0, 9, 0];
    const lamp = lamps[index];
    [
      () => api.bus('my.bus').add(lamp),
      () => lamp.setNextA(number),
      () => lamp.setNextLabel(`label ${number}`),
      () => lamp.emitBlinked(number),
      () => lamp.setNextB(number),
      () => number < 20 && api.bus('my.bus').remove(lamp),
    ][action]?.();
  };
  const first = await recorderRig([{ name: 'run' }], {
    model: { freqHz: 1000, update: (api) => (act(api), act(api)) },
  });
  await first.kernel.advance(300n * MS);
  await first.kernel.stop();
  const original = [...first.read('run').archive.entries()];
  expect(new Set(original.map(({ kind }) => kind)).size).toBe(4);

  const replayer = replayerOf({ autoOpen: join(first.folder, 'run'), autoPlay: true });
  const second = await recorderRig([{ name: 'again' }], { replayer });
  await second.kernel.advance(400n * MS);
  await second.kernel.stop();
  const shown = (entry) => [entryJson(entry), entry.object.id, entry.object.name];
  expect([...second.read('again').archive.entries()].map(shown)).toEqual(original.map(shown));
});

test('every kind of value of version 1 comes through a replay, with both versions of a class', async () => {
  const selections = ['SELECT * FROM my.bus', 'SELECT * FROM other.bus'];
  const replayer = replayerOf({ autoOpen: VERSION_1, autoPlay: true });
  const { kernel, read } = await recorderRig([{ name: 'again', selections }], { replayer });
  await kernel.advance(8000n * MS);
  await kernel.stop();
  const entriesOf = ({ archive }) =>
    [...archive.entries()].filter(({ kind }) => kind !== 'keyframe').map((entry) => ({ ...entryJson(entry), time: 0 }));
  const original = entriesOf(opened(VERSION_1));
  expect(entriesOf(read('again')).slice(0, original.length)).toEqual(original);
});

test('the objects after a seek, forwards or backwards, are those after playing to that time', async () => {
  const stateOf = (lamps) => [...lamps].map(({ id, serial, level, label }) => [id, serial, level, label]).sort();
  for (const story of fc.sample(stories, { seed: 5, numRuns: 5 })) {
    const folder = tempFolder();
    // Distinct numbers give distinct names.
    writeStory(
      folder,
      story.map(([action, number], at) => [action, at * 1001 + number]),
    );
    const { replay, lamps, answered } = await replaying(folder);
    const { firstTime, lastTime } = replay.archiveInfo;
    const played = new Map();
    for (let time = firstTime; time <= lastTime; time++) {
      await answered(replay.advance(time === firstTime ? 0n : 1n));
      played.set(replay.playbackTime, stateOf(lamps));
    }
    expect(played.size).toBe(Number(lastTime - firstTime) + 1);
    for (const time of fc.sample(fc.constantFrom(...played.keys()), { seed: 6, numRuns: 12 })) {
      await answered(replay.seek(time));
      expect([replay.playbackTime, stateOf(lamps)]).toEqual([time, played.get(time)]);
    }
  }
});

test('it plays, pauses, advances, seeks and stops, at its speed and in a loop', async () => {
  const { kernel, replay, lamps, answered, levels } = await replaying(countingLamp());
  const blinks = [];
  lamps.onAdded((lamp) => lamp.onBlinked((count) => blinks.push(count)));
  const shown = async () => [await levels(), replay.status];
  expect(await shown()).toEqual([[], 'stopped']);
  await answered(replay.play());
  await kernel.advance(140n * MS);
  expect([await shown(), replay.playbackTime]).toEqual([[[150], 'playing'], 1150n * MS]);
  await answered(replay.pause());
  await kernel.advance(100n * MS);
  expect(await shown()).toEqual([[150], 'paused']);
  await answered(replay.advance(155n * MS));
  const lamp = lamps.at(0);
  expect([lamp.level, lamp.lastCommitTime, blinks]).toEqual([305, 1305n * MS, [100, 200, 300]]);
  await answered(replay.seek(1900n * MS));
  expect([lamp.level, blinks]).toEqual([900, [100, 200, 300]]);

  await answered(replay.setNextSpeed(2.5));
  await answered(replay.play());
  expect(await shown()).toEqual([[925], 'playing']);
  await kernel.advance(100n * MS);
  expect(await shown()).toEqual([[1000], 'paused']);
  await answered(replay.setNextLoop(true));
  await answered(replay.play());
  await kernel.advance(410n * MS);
  expect([await shown(), blinks.length]).toEqual([[[50], 'playing'], 14]);
  await answered(replay.stop());
  expect([await shown(), replay.playbackTime]).toEqual([[[], 'stopped'], 1000n * MS]);
  await answered(replay.seek(0n));
  expect(await shown()).toEqual([[0], 'paused']);

  for (const speed of [0, -1, NaN]) await expect(answered(replay.setNextSpeed(speed))).rejects.toThrow('above 0');
  await expect(answered(replay.advance(-1n))).rejects.toThrow('call seek');
});

test('a reader with a newer STL gets converted values', async () => {
  const newer = model('package story; class Lamp { var level : u8; var colour : string = "white"; var serial : f64; }');
  let lamps;
  const reader = { init: (api) => void (lamps = api.select(newer.Lamp, 'my.bus')) };
  const { kernel } = await replaying(countingLamp(), { others: { reader }, autoPlay: true });
  await kernel.advance(1000n * MS);
  const { level, colour, serial } = lamps.at(0);
  expect({ level, colour, serial }).toEqual({ level: 255, colour: 'white', serial: 7 });
});

test('a call or a write on a replayed object fails and says why, and a name that is taken is left out', async () => {
  const { Door, DoorBase } = model('package p; class Door { var open : bool [writable]; fn knock() -> u8; }');
  const folder = tempFolder();
  const script = new ScriptedArchive(folder);
  for (const name of ['front', 'back']) script.create(Door.type, 'my.bus', name, { open: true });
  script.close();
  const own = { init: (api) => api.bus('my.bus').add(new DoorBase('back')) };
  const { replay, lamps: doors, answered, lines } = await replaying(folder, { others: { own } });
  await answered(replay.play());
  const why = { code: 'not-allowed', message: expect.stringContaining('front is replayed from an archive') };
  await expect(answered(doors.get('front').knock())).rejects.toMatchObject(why);
  await expect(answered(doors.get('front').setNextOpen(false))).rejects.toMatchObject(why);
  await answered(replay.play());
  expect([...doors].map(({ name, open }) => [name, open])).toEqual([
    ['back', false],
    ['front', true],
  ]);
  expect(lines).toEqual([expect.stringMatching(/my\.bus\.back of .* is left out/)]);
});

test('of two recorded objects with one name, the later appears when the earlier goes', async () => {
  const { Door } = model('package p; class Door { var width : u8; var height : u8; }');
  const folder = tempFolder();
  const script = new ScriptedArchive(folder);
  const [first, second] = [1, 2].map((width) => script.create(Door.type, 'my.bus', 'door', { width, height: 0 }));
  script.at(100n * MS).change(second, { height: 9 });
  script.at(500n * MS).delete(first);
  script.close();
  const { kernel, lamps: doors } = await replaying(folder, { autoPlay: true });
  const shownAfter = async (time) => (
    await kernel.advance(time),
    [...doors].map(({ width, height }) => [width, height])
  );
  expect([await shownAfter(300n * MS), await shownAfter(300n * MS)]).toEqual([[[1, 0]], [[2, 9]]]);
});

test('archives are opened and closed by name', async () => {
  const folder = countingLamp();
  const { controls, answered, levels } = await replaying(folder, { autoPlay: true });
  const replayer = controls.get('replayer');
  await expect(answered(replayer.open('replay', folder))).rejects.toMatchObject({ code: 'name-taken' });
  await expect(answered(replayer.open('other', 'nowhere'))).rejects.toThrow('nowhere: there is no such archive');
  await expect(answered(replayer.close('repaly'))).rejects.toThrow(/Did you mean.*replay/);
  await answered(replayer.close('replay'));
  expect(await levels()).toEqual([]);
  await answered(replayer.open('second', folder));
  expect([await levels(), controls.get('second').archivePath]).toEqual([[10], folder]);
  await answered(replayer.closeAll());
  expect([await levels(), controls.length]).toEqual([[], 1]);
});

test('a damaged chunk is logged, and the object whose creation it held comes back', async () => {
  const folder = countingLamp();
  const bytes = readFileSync(join(folder, 'recording.mcap'));
  bytes[bytes.indexOf('lz4') + 100] ^= 1;
  writeFileSync(join(folder, 'recording.mcap'), bytes);
  const { kernel, lamps, levels, lines } = await replaying(folder, { autoPlay: true });
  await kernel.advance(300n * MS);
  expect([await levels(), lamps.at(0).serial]).toEqual([[300], 0]);
  await kernel.advance(300n * MS);
  expect([await levels(), lamps.at(0).serial]).toEqual([[600], 7]);
  expect(lines).toEqual([
    expect.stringMatching(/bytes \d+ to \d+: a chunk is damaged/),
    expect.stringContaining('show defaults'),
  ]);
});

test('in real time, a long advance takes several cycles and answers at its end', async () => {
  const folder = tempFolder();
  const script = new ScriptedArchive(folder);
  const lamp = script.create(Lamp, 'my.bus', 'lamp', { serial: 7, level: 0, label: '' });
  for (let level = 1; level <= 60_000; level++) script.at(BigInt(level)).change(lamp, { level });
  script.close();
  const { kernel } = await startRig({ replayer: replayerOf({ autoOpen: folder }) }, { runMode: 'realTime' });
  const client = kernel.openClient();
  const replay = (await client.query('SELECT * FROM local.replay')).get('replay');
  const lamps = await client.query('SELECT * FROM my.bus');
  const reached = [30_000n, 20_000n].map((time) => replay.advance(time).then(() => lamps.at(0).level));
  expect(await reached[0]).toBeGreaterThanOrEqual(30_000);
  expect(await reached[1]).toBe(50_000);
});
