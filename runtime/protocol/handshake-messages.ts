import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { randomBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { concatBytes } from '../types/byte-writer.js';
import { SenError } from '../types/errors.js';
import type { PeerInfo } from './transport.js';
import { PROTOCOL_VERSION } from './version.js';

/** The most bytes of one message of the handshake. */
export const MAX_HANDSHAKE_MESSAGE_BYTES = 4096;

/** The first byte of each signed message. It is signed too, so that no message can stand in for another. */
export const Step = { dialerProof: 1, listenerInfo: 2, dialerInfo: 3, accept: 4 } as const;
type StepNumber = (typeof Step)[keyof typeof Step];

const MAGIC = utf8ToBytes('sen-ts');
const NONCE_BYTES = 32;
const MAC_BYTES = 32;
const MAX_APP_NAME_LENGTH = 512;
const ROLES: readonly unknown[] = ['kernel', 'client', 'gateway-client'] satisfies PeerInfo['role'][];

/** Makes the message that each side opens with: the magic, the version and a fresh nonce. */
export function makeHello(): Uint8Array {
  return concatBytes([MAGIC, Uint8Array.of(PROTOCOL_VERSION & 0xff, PROTOCOL_VERSION >> 8), randomBytes(NONCE_BYTES)]);
}

/** Throws unless `bytes` are a hello of our version. */
export function checkHello(bytes: Uint8Array): void {
  const nonceAt = MAGIC.length + 2;
  if (bytes.length < nonceAt || !sameBytes(bytes.subarray(0, MAGIC.length), MAGIC)) {
    throw new SenError('protocol', 'the first message is not a sen-ts hello');
  }
  const version = new DataView(bytes.buffer, bytes.byteOffset).getUint16(MAGIC.length, true);
  if (version !== PROTOCOL_VERSION) {
    throw new SenError('protocol', `the protocol versions differ (${PROTOCOL_VERSION} and ${version})`);
  }
  if (bytes.length !== nonceAt + NONCE_BYTES) {
    throw new SenError('protocol', `expected a hello of ${nonceAt + NONCE_BYTES} bytes, got ${bytes.length}`);
  }
}

/** Signs and verifies the messages of one handshake. A signature holds for no other pair of hellos. */
export class Signer {
  readonly #key: Uint8Array;
  readonly #hellos: Uint8Array;

  constructor(secret: string, dialerHello: Uint8Array, listenerHello: Uint8Array) {
    this.#key = utf8ToBytes(secret);
    this.#hellos = concatBytes([dialerHello, listenerHello]);
  }

  sign(step: StepNumber, payload: Uint8Array = new Uint8Array()): Uint8Array {
    const content = concatBytes([Uint8Array.of(step), payload]);
    return concatBytes([content, this.#mac(content)]);
  }

  /** Gives the payload of a message that was signed for `step` with our secret, and throws for any other. */
  verify(step: StepNumber, message: Uint8Array): Uint8Array {
    const content = message.subarray(0, -MAC_BYTES);
    if (!sameBytes(message.subarray(-MAC_BYTES), this.#mac(content)) || content[0] !== step) {
      throw new SenError('unauthorized', 'wrong secret: both sides need the same token, SEN_TOKEN or secret file');
    }
    return content.subarray(1);
  }

  #mac(content: Uint8Array): Uint8Array {
    return hmac.create(sha256, this.#key).update(this.#hellos).update(content).digest();
  }
}

/** Writes what a side says about itself. A very long `appName` is cut to fit the message. */
export function encodePeerInfo({ id, appName, role }: PeerInfo): Uint8Array {
  return utf8ToBytes(JSON.stringify({ id, appName: appName.slice(0, MAX_APP_NAME_LENGTH), role }));
}

/** Reads what `encodePeerInfo` wrote, ignoring keys that it does not know. */
export function decodePeerInfo(bytes: Uint8Array): PeerInfo {
  let parsed: unknown;
  try {
    parsed = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw new SenError('protocol', 'the peer information is not JSON');
  }
  const { id, appName, role } = (parsed ?? {}) as Record<string, unknown>;
  if (typeof id !== 'string' || id === '' || typeof appName !== 'string' || !ROLES.includes(role)) {
    throw new SenError('protocol', 'the peer information needs an id, an appName and a known role');
  }
  return { id, appName, role: role as PeerInfo['role'] };
}

// Its time does not depend on where the first difference is.
function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.reduce((difference, byte, at) => difference | (byte ^ (b[at] ?? 0)), 0) === 0;
}
