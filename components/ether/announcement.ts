import { isIP } from 'node:net';
import { SenError } from '../../runtime/types/errors.js';

/** What a kernel tells others so that they can dial it. docs/discovery-protocol.md has its form. */
export interface Announcement {
  readonly id: string;
  /** Its `SEN_ETHER_DISCOVERY_PORT`. */
  readonly system: number;
  /** An IP address. */
  readonly host: string;
  readonly port: number;
  /** That of its certificate, if it listens with TLS. */
  readonly fingerprint?: string;
  /** The milliseconds for which the announcement holds. */
  readonly lifeMs: number;
}

/** How often a kernel announces itself, and for how long each announcement holds. */
export interface BeamTiming {
  readonly periodMs: number;
  readonly lifeMs: number;
}

/** A way to find the kernels of other machines. */
export interface Finder {
  /** Resolves once the kernels that are there already have been heard of, as far as that can be known. */
  readonly first: Promise<void>;
  /** Lets others find this kernel, until `close`. Its `host` is the address that it listens on. */
  announce(own: Announcement): void;
  close(reason: string): Promise<void>;
}

/** The most kernels that a hub holds, and the most addresses that a kernel dials because of discovery. */
export const MAX_ANNOUNCEMENTS = 1024;
/** The longest that an announcement may hold. */
export const MAX_LIFE_MS = 24 * 3600 * 1000;

/** The bytes of an announcement, a list of them, or `null`. */
export function encodeJson(value: Announcement | readonly Announcement[] | null): Uint8Array {
  return Buffer.from(JSON.stringify(value));
}

/** Reads what `encodeJson` wrote. The result is still to be checked. */
export function decodeJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw new SenError('protocol', 'an announcement is not JSON');
  }
}

/** Gives the known keys of an announcement, and throws for anything that is none. */
export function checkAnnouncement(value: unknown): Announcement {
  const { id, system, host, port, fingerprint, lifeMs } = (value ?? {}) as Record<string, unknown>;
  const valid =
    isShortText(id) &&
    isWithin(system, 0, 0xffff) &&
    isShortText(host) &&
    isIP(host) !== 0 &&
    isWithin(port, 1, 0xffff) &&
    (fingerprint === undefined || isShortText(fingerprint)) &&
    isWithin(lifeMs, 1, MAX_LIFE_MS);
  if (!valid) throw new SenError('protocol', 'an announcement needs an id, a system, an IP address, a port and a life');
  return { id, system, host, port, fingerprint, lifeMs };
}

function isShortText(value: unknown): value is string {
  return typeof value === 'string' && /^[!-~]{1,128}$/.test(value);
}

function isWithin(value: unknown, least: number, most: number): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most;
}
