import fc from 'fast-check';
import { Channel } from '../../../runtime/archive/format.js';
import { linkTypes } from '../../../runtime/types/link-types.js';
import { ScriptedArchive } from '../../support/archives.js';

export const Lamp = linkTypes([
  {
    kind: 'class',
    name: 'story.Lamp',
    properties: [
      { name: 'serial', type: 'u32', access: 'static' },
      { name: 'level', type: 'f64' },
      { name: 'label', type: 'string' },
    ],
    events: [{ name: 'blinked', args: [{ name: 'count', type: 'u32' }] }],
  },
]).get('story.Lamp');

const ACTIONS = ['create', 'level', 'label', 'emit', 'delete', 'wait', 'wait', 'keyframe', 'checkpoint', 'endChunk'];

/** What happens to some lamps, and where chunks and keyframes fall. */
export const stories = fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat(1000)), { minLength: 40, maxLength: 120 });

/** Writes a story. It gives the entries as `plain` shows them, each with the number of its chunk. */
export function writeStory(folder: string, story, { finished = true, indexObjects = true } = {}) {
  const script = new ScriptedArchive(folder, indexObjects);
  const live = new Map();
  const written = [];
  let time = -3n;
  let chunk = 0;
  let isChunkEmpty = true;
  const note = (entry) => {
    written.push({ chunk, entry: { time, ...entry } });
    isChunkEmpty = false;
  };
  script.at(time);
  for (const [action, number] of story) {
    const object = [...live.keys()][number % live.size];
    if (action === 'wait') script.at((time += BigInt(number % 3)));
    else if (['keyframe', 'checkpoint', 'endChunk'].includes(action)) {
      if (!isChunkEmpty) chunk++;
      isChunkEmpty = action === 'endChunk';
      if (action === 'endChunk') script.endChunk();
      else script.keyframe(action === 'keyframe' ? Channel.keyframes : Channel.checkpoints);
      if (action === 'keyframe') note({ kind: 'keyframe', snapshots: [...live] });
    } else if (action === 'create' || object === undefined) {
      const values = { serial: number, level: 0, label: 'new' };
      const created = script.create(Lamp, 'my.bus', `lamp${number}`, values);
      live.set(created, values);
      note({ kind: 'creation', object: created, values });
    } else if (action === 'emit') {
      script.emit(object, 'blinked', number);
      note({ kind: 'event', object, name: 'blinked', args: [number] });
    } else if (action === 'delete') {
      script.delete(object);
      live.delete(object);
      note({ kind: 'deletion', object });
    } else {
      const values = action === 'level' ? { level: number / 7 } : { label: `label ${number}` };
      script.change(object, values);
      live.set(object, { ...live.get(object), ...values });
      note({ kind: 'change', object, values });
    }
  }
  script.close({ finished });
  return { written, entries: written.map(({ entry }) => entry) };
}

export function plainState(snapshots) {
  return snapshots.map(({ object, values }) => [object.number, values]);
}

/** Entries with their objects by number. */
export function plain(entries) {
  return [...entries].map(({ commitTime: _, object, snapshots, ...entry }) =>
    snapshots ? { ...entry, snapshots: plainState(snapshots) } : { ...entry, object: object.number },
  );
}
