import { $types as kernelTypes } from '../../gen/sen.kernel.js';
import type { Field, StructType } from '../../runtime/types/descriptors.js';
import { PRIMITIVES } from '../../runtime/types/primitives.js';

const { string, u32, f64, bool } = PRIMITIVES;
const queue = kernelTypes.get('sen.kernel.QueueConfig') as StructType;

/** The keys that every entry of `load` and `build` can have, besides `name` and `objects`. */
export const COMMON_SETTINGS: readonly Field[] = [
  {
    name: 'imports',
    type: { kind: 'sequence', name: 'sequence<string>', element: string },
    doc: 'The packages of its classes.',
  },
  { name: 'group', type: u32, doc: 'Components start by rising group, and stop in reverse.' },
  { name: 'freqHz', type: f64, doc: 'Its cycles in a second.' },
  { name: 'wakeOnInput', type: bool, doc: 'Answers calls at once, and not in its next cycle.' },
  { name: 'thread', type: bool, doc: 'Runs it in a thread of its own.' },
  { name: 'inQueue', type: queue, doc: 'Bounds the best-effort events that it takes in one cycle.' },
  { name: 'outQueue', type: queue, doc: 'Bounds those that it sends.' },
];
