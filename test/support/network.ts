import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { onTestFinished } from 'vitest';
import { tempFolder } from './folders.js';
import { requireProgram, requires } from './requirements.js';
import { Running, senBin, type RunOptions } from './sen.js';

/**
 * Hosts 10.0.0.1, 10.0.0.2 and so on, each with an `eth0` on one switch. All of it is in network namespaces of the
 * test's own, with no way out, which are deleted when it ends.
 */
export function makeNetwork(context, count: number) {
  const program = requireProgram(context, 'ip');
  const prefix = `sen-test-${randomBytes(6).toString('hex')}`;
  const ip = (namespace: string, ...lines: string[]) =>
    void execFileSync(program, ['-n', namespace, '-batch', '-'], { input: lines.join('\n') });

  function addNamespace(name: string) {
    const made = spawnSync(program, ['netns', 'add', name]).status === 0;
    requires(context, made, 'the right to make network namespaces (root)');
    onTestFinished(() => void execFileSync(program, ['netns', 'delete', name]));
    return name;
  }

  const lan = addNamespace(`${prefix}-switch`);
  ip(lan, 'link add switch type bridge mcast_snooping 0', 'link set switch up');

  return Array.from({ length: count }, (_, index) => {
    const namespace = addNamespace(`${prefix}-${index}`);
    const address = `10.0.0.${index + 1}`;
    const port = `port${index}`;
    ip(lan, `link add ${port} type veth peer name eth0 netns ${namespace}`, `link set ${port} master switch up`);
    ip(namespace, 'link set lo up', `address add ${address}/24 dev eth0`, 'link set eth0 up');
    // Its own folder, or the hosts would find each other as processes of one machine.
    const SEN_RUNTIME_DIR = tempFolder();
    const node = (args: string[], options: RunOptions = {}) =>
      new Running(program, ['netns', 'exec', namespace, process.execPath, ...args], {
        ...options,
        env: { SEN_RUNTIME_DIR, ...options.env },
      });
    return {
      address,
      node,
      sen: (args: string[], options?: RunOptions) => node([senBin, ...args], options),
      /** Loses every packet to and from this host. Its own interface stays up, so nobody is told. */
      cut: () => ip(lan, `link set ${port} nomaster`),
      heal: () => ip(lan, `link set ${port} master switch`),
    };
  });
}
