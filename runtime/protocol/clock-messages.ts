import type { ByteReader } from '../types/byte-reader.js';
import { message, Message, readList } from './messages.js';

/** The part that a kernel or thread in virtual time can play. */
export const ClockRole = {
  /** It is stopping, and takes no more steps. */
  none: 0,
  /** Only its own kernel steps it. */
  alone: 1,
  follower: 2,
  master: 3,
} as const;

/** What a clock says about itself. */
export interface ClockInfo {
  readonly role: number;
  readonly bus: string;
  /** The last step that it has finished. */
  readonly step: number;
  /** Its own kernel and threads, without which it is not whole. */
  readonly family: readonly string[];
  /** The clocks that it has heard from. */
  readonly linked: readonly string[];
}

/** A change of members takes two steps that run no cycle: queries travel in the first, and answers in the second. */
export const StepKind = { cycle: 0, join: 1, begin: 2 } as const;

/** The order to take a step. */
export interface Go {
  readonly step: number;
  readonly kind: number;
  readonly time: bigint;
  /** In a `join`, all who take part from now on. */
  readonly members: readonly string[];
}

/** Follows all that a clock has sent in a step. */
export interface Mark {
  readonly step: number;
  /** Whether it has sent a query in this step. */
  readonly hasAsked: boolean;
  readonly time: bigint;
  readonly nextDue: bigint | undefined;
}

export function clockMessage({ role, bus, step, family, linked }: ClockInfo): Uint8Array {
  return message(Message.clock, role, bus, step, family.length, ...family, linked.length, ...linked);
}

export function readClock(reader: ByteReader): ClockInfo {
  return {
    role: reader.varint(),
    bus: reader.string(),
    step: reader.varint(),
    family: readIds(reader),
    linked: readIds(reader),
  };
}

export function goMessage({ step, kind, time, members }: Go): Uint8Array {
  return message(Message.go, step, kind, time, members.length, ...members);
}

export function readGo(reader: ByteReader): Go {
  return { step: reader.varint(), kind: reader.varint(), time: reader.i64(), members: readIds(reader) };
}

// No cycle can be due at the time that has just been stepped, so that stands for none.
export function markMessage({ step, hasAsked, time, nextDue }: Mark): Uint8Array {
  return message(Message.mark, step, +hasAsked, time, nextDue ?? time);
}

export function readMark(reader: ByteReader): Mark {
  const [step, hasAsked, time, nextDue] = [reader.varint(), reader.varint() !== 0, reader.i64(), reader.i64()];
  return { step, hasAsked, time, nextDue: nextDue > time ? nextDue : undefined };
}

function readIds(reader: ByteReader): string[] {
  return readList(reader, () => reader.string());
}
