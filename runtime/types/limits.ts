const KiB = 1024;
const MiB = 1024 * KiB;

/** The most bytes of an STL or YAML file. */
export const MAX_TEXT_FILE_BYTES = 16 * MiB;
/** The most bytes of a FOM module or a mapping. */
export const MAX_FOM_FILE_BYTES = 64 * MiB;
/** The deepest nesting of any input: a file, a query, a type or a value. */
export const MAX_NESTING = 64;
/** The longest chain of types that use each other. It exceeds the nesting of values, as a sequence may be empty. */
export const MAX_TYPE_CHAIN = 512;
/** The most members that the types of one set inherit, all counted together. */
export const MAX_INHERITED_MEMBERS = 2 ** 20;
/** The most bytes of one query. */
export const MAX_QUERY_BYTES = 64 * KiB;
/** The most memory for the types, participants and tunnels of one link. */
export const MAX_DESCRIPTION_BYTES = 32 * MiB;
/** What a queued message counts beyond its bytes, as tiny ones cost far more memory than those. */
export const MESSAGE_OVERHEAD_BYTES = 256;

/** The limits that a kernel's configuration can change. */
export interface Limits {
  readonly maxQueriesPerLink: number;
  readonly maxValueBytes: number;
  readonly maxBacklogBytes: number;
  /** In nanoseconds. */
  readonly linkTimeout: bigint;
}

/** The limits of a kernel that configures none. */
export const DEFAULT_LIMITS: Limits = {
  maxQueriesPerLink: 1024,
  maxValueBytes: 16 * MiB,
  maxBacklogBytes: 64 * MiB,
  linkTimeout: 10_000_000_000n,
};

/** The most bytes of one frame or snapshot from a link, and of all that may wait to be handled. */
export function maxWaitingBytes({ maxBacklogBytes, maxValueBytes }: Limits): number {
  return 4 * Math.max(maxBacklogBytes, maxValueBytes, 2 * MiB);
}

/** A timer takes a longer delay for 1 ms. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;
