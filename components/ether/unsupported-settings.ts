import type { Configuration } from '../../gen/sen.components.ether.js';

const INSTEAD = 'kernels on this machine find each other; list those on other machines in "peers"';

/** One warning for each setting that asks for something that this release does not do. */
export function unsupportedSettings(config: Configuration): string[] {
  const warnings: string[] = [];
  if (config.discovery) {
    const kind = config.discovery.type === 'TcpDiscovery' ? 'discovery through a hub' : 'multicast discovery';
    warnings.push(`discovery: ${kind} is not supported yet: ${INSTEAD}`);
  }
  if (config.runDiscoveryHub !== null) {
    warnings.push(`runDiscoveryHub: the discovery hub is not supported yet: ${INSTEAD}`);
  }
  if (config.networkDevice) {
    warnings.push('networkDevice: it has no effect; "address" chooses where this kernel listens');
  }
  if (config.tls) {
    warnings.push('tls: it is not supported yet, so this kernel listens on ws:// and its links are NOT encrypted');
  }
  return warnings;
}
