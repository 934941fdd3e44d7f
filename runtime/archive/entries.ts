import type { ClassType, ValueType } from '../types/descriptors.js';

/** One object of a recording, from its creation to its deletion. All its entries have this very value. */
export interface ArchivedObject {
  /** Counts the objects of the archive from 1. Unlike `id` and `name`, no other object has it. */
  readonly number: number;
  readonly id: number;
  readonly name: string;
  /** With its session: `my.bus`. */
  readonly bus: string;
  readonly type: ClassType;
}

/** Properties by their names in STL. */
export type Values = Readonly<Record<string, unknown>>;

/** An object with all its properties. Some may be missing where the archive is damaged. */
export interface Snapshot {
  readonly object: ArchivedObject;
  readonly values: Values;
}

interface Timed {
  /** Its place in the recording, which never decreases. */
  readonly time: bigint;
  /** What its publisher's clock said. It equals `time` unless the commit came late or from another clock. */
  readonly commitTime: bigint;
}

/** An object came, or was there when the recording began. */
export interface CreationEntry extends Timed, Snapshot {
  readonly kind: 'creation';
}

/** One commit changed these properties of an object. */
export interface ChangeEntry extends Timed {
  readonly kind: 'change';
  readonly object: ArchivedObject;
  readonly values: Values;
}

/** An object emitted an event. */
export interface EventEntry extends Timed {
  readonly kind: 'event';
  readonly object: ArchivedObject;
  readonly name: string;
  readonly args: readonly unknown[];
}

/** An object went, or no selection found it any more. */
export interface DeletionEntry extends Timed {
  readonly kind: 'deletion';
  readonly object: ArchivedObject;
}

/** All objects as the entries before it have left them. */
export interface KeyframeEntry extends Timed {
  readonly kind: 'keyframe';
  readonly snapshots: readonly Snapshot[];
}

/** Anything that a recording holds. */
export type Entry = CreationEntry | ChangeEntry | EventEntry | DeletionEntry | KeyframeEntry;

/** A value that was added to an archive, about one of its times. */
export interface Annotation {
  readonly time: bigint;
  readonly type: ValueType;
  readonly value: unknown;
}

/** From this time on, the recorder missed something. */
export interface Gap {
  readonly time: bigint;
  /** It was `stopped` for a while, it `lost` a publisher, or it `failed` and recorded no more. */
  readonly cause: 'stopped' | 'lost' | 'failed';
  readonly reason: string;
}

/** A part of an archive that is missing or cannot be trusted. */
export interface Damage {
  readonly file: string;
  /** It lies in the `length` bytes from this offset. */
  readonly offset: number;
  readonly length: number;
  /** Names the place, and says what is lost. */
  readonly message: string;
}
