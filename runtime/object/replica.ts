import type { HeldValue, Row, Slot } from '../types/layout.js';
import type { CallOptions } from './api.js';
import { sameHeld } from './held-bytes.js';
import type { Listeners } from './listeners.js';
import type { Callable, RuntimeClass } from './runtime-class.js';

/** The publisher of a replica, as its reader reaches it. */
export interface Origin {
  readonly bus: string;
  readonly readerName: string;
  call(replica: Replica, callable: Callable, args: readonly unknown[], options?: CallOptions): Promise<unknown>;
}

/** The list that a proxy came from, which owns its listeners. */
export interface ListenerScope {
  readonly closed: boolean;
  /** Names the list's owner in the log. */
  readonly place: string;
}

/** A listener on one property or event of a replica. */
export interface MemberListener {
  readonly scope: ListenerScope;
  readonly kind: 'change' | 'event';
  readonly index: number;
  readonly run: (...args: unknown[]) => unknown;
}

/** How the publisher identifies an object. */
export interface Identity {
  readonly name: string;
  readonly id: number;
  /** A small number, which the publisher gives to another object after this one has gone. */
  readonly handle: number;
  /** Tells apart the objects that have had one handle. */
  readonly serial: number;
}

const NOTHING_HELD: HeldValue[] = [];

/** A reader's copy of an object's committed state. The lists of one reader with equal queries share it. */
export class Replica implements Row, Identity {
  readonly view: DataView;
  readonly offset: number;
  readonly class: RuntimeClass;
  listeners: Listeners<MemberListener> | undefined;
  /** The properties that changed in this drain, while someone listens and has not been told yet. */
  changed: Int32Array | undefined;
  readonly held: HeldValue[];
  readonly name: string;
  readonly id: number;
  readonly handle: number;
  readonly serial: number;
  readonly origin: Origin;
  /** Whether its publisher has withdrawn it, which a lost publisher has not. */
  withdrawn = false;

  constructor(runtimeClass: RuntimeClass, identity: Identity, origin: Origin) {
    this.offset = runtimeClass.readerRows.allocate();
    this.view = runtimeClass.readerRows.view;
    this.class = runtimeClass;
    this.held = runtimeClass.layout.heldCount > 0 ? new Array<HeldValue>(runtimeClass.layout.heldCount) : NOTHING_HELD;
    this.name = identity.name;
    this.id = identity.id;
    this.handle = identity.handle;
    this.serial = identity.serial;
    this.origin = origin;
  }

  get lastCommitTime(): bigint {
    return this.view.getBigInt64(this.offset + this.class.rowBytes, true);
  }
}

/** The mask of the properties in which two replicas of one object differ, if there are any. */
export function differences(a: Replica, b: Replica): Int32Array | undefined {
  const indexes = a.class.slots.filter((slot) => !isSame(a, b, slot)).map(({ index }) => index);
  return indexes.length > 0 ? a.class.maskOf(indexes) : undefined;
}

function isSame(a: Replica, b: Replica, { size, offset }: Slot): boolean {
  if (size < 0) return sameHeld(a.held[offset] as HeldValue, b.held[offset] as HeldValue);
  for (let at = offset; at < offset + size; at++) {
    if (a.view.getUint8(a.offset + at) !== b.view.getUint8(b.offset + at)) return false;
  }
  return true;
}
