// The tags of docs/wire-protocol.md.

/** The first byte of a message that is handled as soon as it arrives, outside the cycle. */
export const Control = { subscribe: 1, unsubscribe: 2, acknowledge: 3, everyCommit: 4, lastValues: 5 } as const;

/** The records of a message that waits for the reader's drain. */
export const Record = {
  time: 16,
  changes: 17,
  snapshot: 18,
  refusal: 19,
  call: 20,
  result: 21,
  failure: 22,
  missed: 23,
  misfit: 24,
} as const;

/** In changes and snapshots, an update begins with its object's handle. Any other entry is a zero and one of these. */
export const Entry = { add: 1, remove: 2, event: 3 } as const;

/** Whether a message with this first byte is a control message. */
export function isControl(tag: number | undefined): boolean {
  return tag !== undefined && tag < Record.time;
}
