import { lookup } from 'node:dns/promises';
import { isIPv4 } from 'node:net';
import type { Configuration, MulticastDiscovery, TcpDiscovery } from '../../gen/sen.components.ether.js';
import { kernelUrl, parseUrl } from '../../runtime/client/connection.js';
import { isLoopback, isWildcard, socketUrl } from '../../runtime/node/addresses.js';
import { loadAuthorities, loadIdentity, type Identity } from '../../runtime/node/certificates.js';
import { DEFAULT_DISCOVERY_PORT, discoveryPort } from '../../runtime/node/kernel-directory.js';
import type { Log } from '../../runtime/object/api.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import { MAX_LIFE_MS, type BeamTiming } from './announcement.js';
import { findDevice, networkDevices } from './network-devices.js';

/** How the kernels of other machines are found. */
export type DiscoverySettings = BeamTiming &
  (
    | { readonly kind: 'multicast'; readonly group: string; readonly port: number; readonly device?: string }
    | { readonly kind: 'hub'; readonly url: string; readonly host?: string }
  );

/** The configuration of `ether` after its checks, with the defaults filled in and the files read. */
export interface Settings {
  /** The IP address to listen on. */
  readonly address: string;
  /** Whether `tls` is set. */
  readonly secure: boolean;
  readonly identity: Identity | undefined;
  readonly ca: string | undefined;
  readonly peers: readonly string[];
  readonly discovery: DiscoverySettings | undefined;
}

const DEFAULT_GROUP = '239.255.0.44';
const DEFAULT_PERIOD_MS = 1000;
const SHORTEST_PERIOD_MS = 10;
const PERIODS_PER_LIFE = 3;
const OPEN_UP = 'Set "address" to 0.0.0.0, or to an address of this machine.';

/** Throws for settings that cannot work, and warns of those that do less than they seem to. */
export async function readSettings(config: Configuration, configDir: string, log: Log): Promise<Settings> {
  const address = await resolveAddress(config.address || '127.0.0.1');
  const secure = config.tls !== null;
  const identity = config.tls ? loadIdentity(config.tls, configDir) : undefined;
  if (secure && !identity && !isLoopback(address)) {
    throw invalid(`tls: to listen on ${address}, this kernel needs "cert" and "key"`);
  }
  const ca = loadAuthorities('tls.ca', config.tls?.ca, configDir);
  const peers = [...new Set(config.peers.map((peer, index) => peerUrl(peer, index, secure)))];
  for (const peer of peers) {
    if (secure && peer.startsWith('ws:') && !isLoopback(new URL(peer).hostname)) {
      log.warn(`peers: the link to ${peer} is not encrypted. Write wss:// if that kernel has "tls".`);
    }
  }
  return { address, secure, identity, ca, peers, discovery: readDiscovery(config, address, log) };
}

// A machine's own name often stands for a loopback address, and the checks must see that.
async function resolveAddress(address: string): Promise<string> {
  try {
    return (await lookup(address)).address;
  } catch (error) {
    throw invalid(`address: cannot find "${printable(address)}": ${messageOf(error)}`);
  }
}

function peerUrl(text: string, index: number, secure: boolean): string {
  try {
    const url = kernelUrl(text);
    return secure && !text.includes('://') ? kernelUrl(`wss://${text.trim()}`) : url;
  } catch (error) {
    throw invalid(`peers[${index}]: ${messageOf(error)}`);
  }
}

function readDiscovery(config: Configuration, address: string, log: Log): DiscoverySettings | undefined {
  const { discovery, networkDevice } = config;
  if (discovery?.type === 'TcpDiscovery') return readHub(discovery.value, config, address, log);
  if (discovery) return readMulticast(discovery.value, config, address, log);
  if (networkDevice)
    log.warn('networkDevice: it has no effect without "discovery". "address" chooses where to listen.');
  return undefined;
}

function readMulticast(
  value: MulticastDiscovery,
  { networkDevice }: Configuration,
  address: string,
  log: Log,
): DiscoverySettings | undefined {
  const timing = readTiming(value);
  const group = value.mcastGroup || DEFAULT_GROUP;
  if (!isIPv4(group) || !/^2(2[4-9]|3\d)\./.test(group)) {
    throw invalid(`discovery.mcastGroup: expected 224.0.0.0 to 239.255.255.255, got "${printable(group)}"`);
  }
  // No error: the original's files have no `address`, and they must go on working on one machine.
  if (isLoopback(address)) {
    log.warn(`discovery: multicast is off, as other machines cannot reach a kernel on ${address}. ${OPEN_UP}`);
    return undefined;
  }
  const [setting, named] = value.device ? ['discovery.device', value.device] : ['networkDevice', networkDevice];
  if (named) deviceAddress(setting, named, address);
  const own = isIPv4(address) && !isWildcard(address) ? address : undefined;
  const port = value.port || discoveryPort() || DEFAULT_DISCOVERY_PORT;
  return { kind: 'multicast', ...timing, group, port, device: own ?? (named || undefined) };
}

function readHub(value: TcpDiscovery, config: Configuration, address: string, log: Log): DiscoverySettings {
  const hubHost = value.hubAddress.host.trim() || '127.0.0.1';
  const { port } = value.hubAddress;
  if (port === 0) throw invalid('discovery.hubAddress.port: expected the port that the hub has as runDiscoveryHub');
  const url = socketUrl(hubHost, port, config.tls !== null);
  if (/[/@?#]/.test(hubHost) || !parseUrl(url)) {
    throw invalid('discovery.hubAddress.host: expected a host name or an IP address, with no scheme or port');
  }
  if (isLoopback(address) && !isLoopback(hubHost)) {
    log.warn(
      `discovery: other machines cannot reach a kernel on ${address}, so it links only to those that it can dial. ${OPEN_UP}`,
    );
  }
  const device = isLoopback(address) ? null : config.networkDevice;
  const host = device ? deviceAddress('networkDevice', device, address) : undefined;
  return { kind: 'hub', ...readTiming(value), url, host };
}

/** The address at which a kernel that listens on `address` is reached through a device. */
function deviceAddress(setting: string, name: string, address: string): string {
  const device = findDevice(setting, name);
  if (isWildcard(address)) return device.address;
  if (networkDevices(name).some((each) => each.address === address)) return address;
  throw invalid(`${setting}: ${device.name} has the address ${device.address}, but this kernel listens on ${address}`);
}

function readTiming({ beamPeriod, beamExpirationTime }: MulticastDiscovery | TcpDiscovery): BeamTiming {
  const periodMs = beamPeriod === 0n ? DEFAULT_PERIOD_MS : Number(beamPeriod / 1_000_000n);
  if (periodMs < SHORTEST_PERIOD_MS || periodMs > 3600 * 1000) {
    throw invalid(`discovery.beamPeriod: expected 10 ms to 1 h, got ${beamPeriod} ns`);
  }
  const lifeMs = beamExpirationTime === 0n ? PERIODS_PER_LIFE * periodMs : Number(beamExpirationTime / 1_000_000n);
  if (lifeMs < periodMs || lifeMs > MAX_LIFE_MS) {
    throw invalid(
      `discovery.beamExpirationTime: expected beamPeriod (${periodMs} ms) to 24 h, got ${beamExpirationTime} ns`,
    );
  }
  return { periodMs, lifeMs };
}

function invalid(message: string): SenError {
  return new SenError('invalid-value', message);
}
