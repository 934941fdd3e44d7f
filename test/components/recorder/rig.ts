import { join } from 'node:path';
import Recorder from '../../../components/recorder/index.js';
import { $types } from '../../../gen/sen.components.recorder.js';
import { fromJson } from '../../../runtime/types/from-json.js';
import { opened } from '../../support/archives.js';
import { tempFolder } from '../../support/folders.js';
import { model, startRig } from '../../support/rig.js';

export const MS = 1_000_000n;

export const { LampBase } = model(`package lamps;
class Lamp
{
  var serial : u32 [static];
  var a      : u32;
  var b      : u32;
  var label  : string;
  event blinked(count : u32);
}`);

/** A kernel with a recorder at 100 Hz and other components. Recordings start at once, and take all of `my.bus`. */
export async function recorderRig(recordings, others, { params = {}, settings = {}, freqHz = 100 } = {}) {
  const folder = tempFolder();
  const usual = { folder, autoStart: true, selections: ['SELECT * FROM my.bus'] };
  const given = { ...settings, recordings: recordings.map((recording) => ({ ...usual, ...recording })) };
  const config = fromJson($types.get('sen.components.recorder.Configuration'), given, { fillDefaults: true });
  const plugin = new Recorder();
  const recorder = { group: 0, freqHz, config, init: (api) => plugin.init(api), stop: (api) => plugin.stop(api) };
  const rig = await startRig({ recorder, ...others }, params);
  const controls = rig.kernel.openClient().inspector.open('SELECT * FROM local.recorder');
  await controls.ready;
  return { ...rig, folder, controls, read: (name: string) => opened(join(folder, name)) };
}

/** Each entry as a line: its milliseconds, its kind, its object and what it holds. */
export function linesOf(archive): string[] {
  return [...archive.entries()].map(({ time, kind, object, values, args, snapshots }) => {
    const content = values ?? args ?? snapshots?.map(({ object, values }) => [object.name, values.a]);
    return [Number(time) / 1e6, kind, object?.name, JSON.stringify(content)]
      .filter((part) => part !== undefined)
      .join(' ');
  });
}
