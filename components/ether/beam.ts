import { createHmac, timingSafeEqual } from 'node:crypto';
import { SenError } from '../../runtime/types/errors.js';
import { checkAnnouncement, decodeJson, encodeJson, type Announcement } from './announcement.js';

/** It is signed too, and differs from a hello, so that a beam's signature is worth nothing in a handshake. */
const MAGIC = Buffer.from('sen-ts beam 1\n');
const MAC_BYTES = 32;
const MAX_BEAM_BYTES = 1024;

/** The datagram that announces a kernel. The address is signed: the sender's address of a datagram can be forged. */
export function encodeBeam(own: Announcement, secret: string): Buffer {
  const content = Buffer.concat([MAGIC, encodeJson(own)]);
  return Buffer.concat([content, mac(content, secret)]);
}

/** Reads a datagram. It gives nothing for those of other programs, and throws for one that `secret` did not sign. */
export function decodeBeam(datagram: Buffer, secret: string): Announcement | undefined {
  const fits = datagram.length >= MAGIC.length + MAC_BYTES && datagram.length <= MAX_BEAM_BYTES;
  if (!fits || !datagram.subarray(0, MAGIC.length).equals(MAGIC)) return undefined;
  const content = datagram.subarray(0, -MAC_BYTES);
  if (!timingSafeEqual(datagram.subarray(-MAC_BYTES), mac(content, secret))) {
    throw new SenError('unauthorized', 'wrong secret: both sides need the same token, SEN_TOKEN or secret file');
  }
  return checkAnnouncement(decodeJson(content.subarray(MAGIC.length)));
}

function mac(content: Uint8Array, secret: string): Buffer {
  return createHmac('sha256', secret).update(content).digest();
}
