/** The version of the handshake and of all frames after it. Two sides link only if theirs are equal. */
export const PROTOCOL_VERSION = 1;
