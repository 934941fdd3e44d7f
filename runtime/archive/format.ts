// The names and numbers of docs/archive-format.md. They are promised for good, so none is shared with the wire protocol.

export const FORMAT_VERSION = 1;
export const RECORDING_FILE = 'recording.mcap';
export const ANNOTATIONS_FILE = 'annotations.txt';
export const GAPS_FILE = 'gaps.txt';
export const INDEX_ATTACHMENT = 'sen.index';

/** The MCAP channels, by topic. */
export const Channel = { commits: 1, keyframes: 2, checkpoints: 3 } as const;

/** In a commit, a change begins with its object's number. Any other entry is a zero and one of these. */
export const EntryTag = { creation: 1, deletion: 2, event: 3 } as const;

/** How many properties share one mask of a change. */
export const PROPERTIES_PER_MASK = 30;

/** The opcode and the length before each MCAP record. */
export const RECORD_HEAD_BYTES = 9;

/** The two times before the rest of a message's data. */
export const TIMES_BYTES = 16;
