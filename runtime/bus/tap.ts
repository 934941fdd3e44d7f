import type { Replica } from '../object/replica.js';
import type { ByteReader } from '../types/byte-reader.js';

/**
 * Sees every commit of a query: while there is a tap, a publisher leaves nothing out for a reader that lags. It is called in
 * the middle of a drain, when the replica has the values of that very commit, so it must not throw or run users' code.
 * An entry's bytes lie between `start` and `frame.at`, and are valid only during the call.
 */
export interface Tap {
  /**
   * What follows is of the commit at this time. It is `undefined` for objects that were there already, or are lost.
   * Each query of a commit begins by itself, with the same `frame` and `timeAt`, which no other commit has.
   */
  begin?(time: bigint | undefined, frame?: ByteReader, timeAt?: number): void;
  added?(replica: Replica): void;
  /** The bytes are masks and values. `mask` has the bits of the properties that changed. */
  updated?(replica: Replica, mask: Int32Array, frame: ByteReader, start: number): void;
  /** The bytes are the arguments. */
  emitted?(replica: Replica, event: number, frame: ByteReader, start: number): void;
  removed?(replica: Replica): void;
}
