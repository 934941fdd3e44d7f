import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempFolder } from '../../support/folders.js';
import { model } from '../../support/rig.js';
import { readWithMcap } from '../../runtime/archive/mcap-reader.js';
import { sen } from '../../support/sen.js';
import { LampBase, linesOf, MS, recorderRig } from './rig.js';

const lamp = (name: string) => new LampBase(name, { serial: 7 });
const NEW = '{"serial":7,"a":0,"b":0,"label":""}';

/** A component whose one lamp counts its cycles. */
function counting(name: string, freqHz: number) {
  const own = lamp(name);
  return { freqHz, init: (api) => api.bus('my.bus').add(own), update: () => own.setNextA(own.a + 1) };
}

async function settled(kernel, call) {
  call.catch(() => {});
  await new Promise((resolve) => setImmediate(resolve)); // The client sends the call.
  await kernel.advance(10n * MS);
  return await call;
}

test('a slow recorder has every commit of every publisher in the order of time, up to the very last', async () => {
  const { kernel, read, folder } = await recorderRig(
    [{ name: 'run', keyframePeriod: '100 ms', indexObjects: true }],
    { x: counting('x', 20), y: counting('y', 25) },
    { freqHz: 10 },
  );
  await kernel.advance(250n * MS);
  await kernel.stop();
  const { archive, damage } = read('run');
  const change = (time, name, a) => `${time} change ${name} {"a":${a}}`;
  expect(linesOf(archive)).toEqual([
    ...[`0 creation x ${NEW}`, `0 creation y ${NEW}`],
    ...[change(40, 'y', 1), change(50, 'x', 1), change(80, 'y', 2), change(100, 'x', 2), change(120, 'y', 3)],
    ...[change(150, 'x', 3), change(160, 'y', 4), '160 keyframe [["x",3],["y",4]]'],
    ...[
      change(200, 'x', 4),
      change(200, 'y', 5),
      change(240, 'y', 6),
      '240 deletion y',
      change(250, 'x', 5),
      '250 deletion x',
    ],
  ]);
  expect(archive.objects[0]).toMatchObject({ bus: 'my.bus', type: { name: 'lamps.Lamp' } });
  expect(archive).toMatchObject({ finished: true, summary: { indexedObjectCount: 2, keyframeCount: 1 } });
  expect(damage).toEqual([]);
  expect((await readWithMcap(join(folder, 'run/recording.mcap'))).topics).toEqual({ commits: 15, keyframes: 1 });
});

test('selections that overlap record what one selection of their union does', async () => {
  const action = fc.tuple(
    fc.constantFrom('a', 'a', 'b', 'b', 'label', 'emit', 'emit', 'toggle', 'again'),
    fc.nat(2),
    fc.nat(9),
  );
  const cycles = fc.sample(fc.array(action, { maxLength: 8, size: 'max' }), { seed: 3, numRuns: 1500 });
  const lamps = ['p', 'q', 'r'].map((name) => ({ name, object: undefined }));
  let count = 0;
  const update = (api) => {
    for (const [kind, index, number] of cycles.shift() ?? []) {
      const one = lamps[index];
      if (!one.object) api.bus('my.bus').add((one.object = lamp(one.name)));
      else if (kind === 'a') one.object.setNextA(number);
      else if (kind === 'b') one.object.setNextB(number);
      else if (kind === 'label') one.object.setNextLabel(`label ${number}`);
      else if (kind === 'emit') one.object.emitBlinked(++count);
      else if (number < 3) {
        api.bus('my.bus').remove(one.object);
        if (kind === 'again') api.bus('my.bus').add(one.object);
        else one.object = undefined;
      }
    }
  };
  const where = (condition) => `SELECT * FROM my.bus WHERE ${condition}`;
  const { kernel, read } = await recorderRig(
    [
      { name: 'union', selections: [where('a > 4 OR b > 4')] },
      { name: 'parts', selections: [where('a > 4'), where('b > 4'), where('a > 7'), where('a>4')] },
    ],
    { model: { freqHz: 250, update } },
  );
  await kernel.advance(6100n * MS);
  await kernel.stop();
  const [union, parts] = ['union', 'parts'].map((name) => linesOf(read(name).archive));
  for (const kind of ['creation', 'change', 'event', 'deletion']) {
    expect(union.filter((line) => line.includes(kind)).length).toBeGreaterThan(100);
  }
  expect(parts.toSorted()).toEqual(union.toSorted());
  const countOf = (line) => JSON.parse(line.split(' ').at(-1))[0];
  const events = (lines) => lines.filter((line) => line.includes('event p'));
  expect(events(parts)).toEqual(events(union));
  expect(events(union)).toEqual(events(union).toSorted((x, y) => countOf(x) - countOf(y)));
  const live = new Map();
  for (const { kind, object } of read('parts').archive.entries()) {
    expect(live.get(object.name)).toBe(kind === 'creation' ? undefined : object);
    live.set(object.name, kind === 'deletion' ? undefined : object);
  }
});

test('stop completes the archive, and start goes on with what has changed meanwhile', async () => {
  const [kept, gone, brief, late] = ['kept', 'gone', 'brief', 'late'].map(lamp);
  const { kernel, apis, controls, read, folder } = await recorderRig([{ name: 'run', autoStart: false }], {
    model: { freqHz: 100, init: (api) => [kept, gone].forEach((one) => api.bus('my.bus').add(one)) },
  });
  const recorder = controls.get('run');
  const bus = apis.model.bus('my.bus');
  await settled(kernel, recorder.stop());
  expect([recorder.state, readdirSync(folder)]).toEqual(['stopped', []]);
  await settled(kernel, recorder.start());
  kept.setNextA(1);
  await settled(kernel, recorder.start());
  expect([recorder.state, recorder.archivePath]).toEqual(['recording', join(folder, 'run')]);
  await settled(kernel, recorder.stop());
  const before = [`20 creation kept ${NEW}`, `20 creation gone ${NEW}`, '30 change kept {"a":1}'];
  expect(read('run').archive.finished).toBe(true);
  expect(linesOf(read('run').archive)).toEqual(before);

  kept.setNextA(2);
  kept.emitBlinked(1);
  bus.remove(gone);
  bus.add(brief);
  await kernel.advance(10n * MS);
  kept.setNextLabel('meanwhile');
  bus.remove(brief);
  bus.add(late);
  await kernel.advance(40n * MS);
  await settled(kernel, recorder.start());
  kept.emitBlinked(2);
  await kernel.advance(10n * MS);
  await settled(kernel, recorder.stop());
  expect((await settled(kernel, recorder.fetchStats())).maxQueueSize).toBeGreaterThan(0n);
  await kernel.stop();
  expect(linesOf(read('run').archive)).toEqual([
    ...before,
    ...['100 deletion gone', '100 change kept {"a":2,"label":"meanwhile"}', `100 creation late ${NEW}`],
    '110 event kept [2]',
  ]);
  expect(read('run').archive.gaps()).toEqual([
    { time: 40n * MS, cause: 'stopped', reason: expect.stringMatching(/until 1970.*00:00:00\.1/) },
  ]);
  expect(readdirSync(folder)).toEqual(['run']);
  await readWithMcap(join(folder, 'run/recording.mcap'));
});

test('each of 300 properties is recorded when it changes alone, and when it changes during a stop', async () => {
  const names = Array.from({ length: 300 }, (_, index) => `p${index}`);
  const members = names.map((name, index) => `var ${name} : ${index % 2 ? 'string' : 'u16'};`);
  const wide = new (model(`package wide; class Wide { ${members.join(' ')} }`).WideBase)('wide', {});
  const valueOf = (index) => (index % 2 ? `text ${index}` : index + 1);
  let next = 0;
  const update = () => next < 300 && wide[`setNextP${next}`](valueOf(next++));
  const { kernel, controls, read } = await recorderRig([{ name: 'all' }, { name: 'paused' }], {
    model: { freqHz: 1000, init: (api) => api.bus('my.bus').add(wide), update },
  });
  await settled(kernel, controls.get('paused').stop());
  await kernel.advance(300n * MS);
  await settled(kernel, controls.get('paused').start());
  await kernel.stop();
  const changes = (name) =>
    [...read(name).archive.entries()].filter(({ kind }) => kind === 'change').map(({ values }) => values);
  const expected = names.map((name, index) => ({ [name]: valueOf(index) }));
  expect(changes('all')).toEqual(expected);
  expect(changes('paused').at(-1)).toEqual(Object.assign({}, ...expected.slice(9)));
});

test('an archive that exists is left alone, and the log names the new one', async () => {
  const folder = tempFolder({ 'run/recording.mcap': 'precious', run_2: 'a file' });
  const { kernel, controls, lines } = await recorderRig([{ name: 'run', folder }], {});
  expect(controls.get('run').archivePath).toBe(join(folder, 'run_3'));
  await kernel.stop();
  expect(readFileSync(join(folder, 'run/recording.mcap'), 'utf8')).toBe('precious');
  expect(readdirSync(join(folder, 'run_3'))).toEqual(['recording.mcap']);
  expect(lines.join()).toContain(`run exists already, so the recording goes to ${join(folder, 'run_3')}`);
});

test('a slow recording has checkpoints by time, which repair the loss of its first chunk, in an export too', async () => {
  const { kernel, read, folder } = await recorderRig([{ name: 'run' }], { x: counting('x', 50) });
  await kernel.advance(25_000n * MS);
  await kernel.stop();
  const file = join(folder, 'run/recording.mcap');
  expect((await readWithMcap(file)).topics.checkpoints).toBe(3);
  const bytes = readFileSync(file);
  bytes[bytes.indexOf(Buffer.from([0x04, 0x22, 0x4d, 0x18])) + 20] ^= 0xff; // In the first LZ4 frame.
  writeFileSync(file, bytes);
  expect(read('run').archive.seek(1100n * MS).snapshots[0].values).toMatchObject({ serial: 7, a: 55 });
  const { stdout } = await sen(['archive', 'export', join(folder, 'run'), '--format', 'jsonl']);
  expect(stdout.match(/"serial":7/g)).toHaveLength(1);
});

test('a selection that finds nothing is reported, once', async () => {
  const selections = ['SELECT lamps.Lamp FROM my.bus', 'SELECT lamps.Lmap FROM my.bus'];
  for (const milliseconds of [100n, 11_000n]) {
    const { kernel, lines } = await recorderRig([{ name: 'run', selections }], { x: counting('x', 1) });
    const reports = () => lines.filter((line) => line.includes('has found no object'));
    await kernel.advance(milliseconds * MS);
    expect(reports()).toHaveLength(milliseconds > 10_000n ? 1 : 0);
    await kernel.stop();
    expect(reports()).toEqual([expect.stringContaining('lamps.Lmap')]);
  }
});

const LARGE = 1024 * 1024;

function heavy(freqHz: number) {
  const own = lamp('heavy');
  const update = () => {
    own.setNextA(own.a + 1);
    own.setNextLabel(String(own.a).padEnd(LARGE));
  };
  return { freqHz, init: (api) => api.bus('my.bus').add(own), update };
}

test('virtual time waits for the disk, and checkpoints keep a seek short without showing', async () => {
  const { kernel, read, folder } = await recorderRig(
    [{ name: 'run' }],
    { model: heavy(100) },
    { settings: { maxQueueBytes: 0 } },
  );
  await kernel.advance(400n * MS);
  await kernel.stop();
  const { archive } = read('run');
  expect(Array.from(archive.entries(), ({ values }) => values?.a)).toEqual([...Array(41).keys(), undefined]);
  expect((await readWithMcap(join(folder, 'run/recording.mcap'))).topics.checkpoints).toBe(2);
  expect(archive.seek(375n * MS).snapshots[0].values).toMatchObject({ serial: 7, a: 37 });
});

test('in real time a disk that is too slow is an error, after which start begins a new archive', async () => {
  const options = { params: { runMode: 'realTime' }, settings: { maxQueueBytes: 0 }, freqHz: 1000 };
  const model = heavy(1000);
  let isLoud = true;
  const { controls, read, folder } = await recorderRig(
    [{ name: 'run' }],
    { model: { ...model, update: () => isLoud && model.update() } },
    options,
  );
  const recorder = controls.get('run');
  await expect.poll(() => recorder.state).toBe('error');
  isLoud = false;
  expect(recorder.error).toContain('the disk is too slow: more than maxQueueBytes (0) wait to be written');
  await expect.poll(() => readdirSync(join(folder, 'run')).length > 0 && read('run').archive.finished).toBe(true);
  const counts = Array.from(read('run').archive.entries(), ({ values }) => values.a);
  expect(counts.length).toBeGreaterThan(1);
  expect(counts).toEqual([...counts.keys()]);
  expect(await sen(['archive', 'info', join(folder, 'run'), '--verify'])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/gaps: .* the recording failed: the disk is too slow/),
  });
  await recorder.start();
  expect(recorder.archivePath).toBe(join(folder, 'run_2'));
});

test('a folder that cannot be made fails the start of the kernel, or the call', async () => {
  const folder = join(tempFolder({ file: '' }), 'file');
  const reason = `cannot record to ${join(folder, 'bad')}: E`;
  await expect(recorderRig([{ name: 'good' }, { name: 'bad', folder }], {})).rejects.toThrow(reason);
  const { kernel, controls } = await recorderRig([{ name: 'bad', folder, autoStart: false }], {});
  await expect(settled(kernel, controls.get('bad').start())).rejects.toThrow(reason);
  expect([controls.get('bad').state, controls.get('bad').error]).toEqual(['error', expect.stringContaining(reason)]);
});

test('wrong settings are all refused at the start, also those of a recording that would start later', async () => {
  const error = await recorderRig(
    [
      { name: '../up' },
      { name: 'twice', selections: [] },
      { name: 'twice', autoStart: false, keyframePeriod: '-1 s', selections: ['SELECT * FROM a.b', 'SELECT FROM'] },
    ],
    {},
  ).catch((error) => error);
  expect(error.message.match(/recordings\S+: (\w+ \w+)?/g)).toEqual([
    'recordings[0].name: expected a',
    'recordings[1].selections: expected at',
    'recordings[2].name: another recording',
    'recordings[2].keyframePeriod: expected 0',
    expect.stringContaining('recordings[2].selections[1]: '),
  ]);
});
