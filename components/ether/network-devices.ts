import { networkInterfaces } from 'node:os';
import { SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';

/** One IPv4 address of a network interface that is up. */
export interface Device {
  readonly name: string;
  readonly address: string;
  readonly internal: boolean;
}

/** The devices that are up now, or only those with `wanted` as their name or address. */
export function networkDevices(wanted?: string): Device[] {
  return Object.entries(networkInterfaces())
    .flatMap(([name, addresses = []]) =>
      addresses.filter(({ family }) => family === 'IPv4').map(({ address, internal }) => ({ name, address, internal })),
    )
    .filter(({ name, address }) => wanted === undefined || wanted === name || wanted === address);
}

/** The device that a setting names. */
export function findDevice(setting: string, wanted: string): Device {
  const [device] = networkDevices(wanted);
  if (device) return device;
  const known = networkDevices().map(({ name, address }) => `${name} (${address})`);
  const problem = `no network interface "${printable(wanted)}" is up with an IPv4 address`;
  throw new SenError('not-found', `${setting}: ${problem}. These are: ${known.join(', ') || 'none'}`);
}
