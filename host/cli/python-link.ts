import { Writable } from 'node:stream';
import { serveClient } from '../../components/py/client-host.js';
import { whenServed } from '../../components/shell/bus-names.js';
import type { Api } from '../../runtime/object/api.js';
import { SenError } from '../../runtime/types/errors.js';
import { flushOutput, startWithStrays } from '../own-process.js';
import { logTo, withKernels, type JoinFlags } from './joining.js';

/** What `sen.connect()` was given. */
export interface LinkFlags extends JoinFlags {
  readonly imports?: readonly string[];
}

/** Serves `sen.connect()` on stdin and stdout, and ends the process with it. */
export async function servePython(flags: LinkFlags): Promise<never> {
  const output = takeStdout();
  await withKernels(flags, async (inspector, milliseconds) => {
    if (!(await whenServed(inspector, milliseconds, () => inspector.buses()[0]))) {
      throw new SenError('unreachable', 'no kernel is in reach: is one running, and does it load ether?');
    }
    const log = logTo((line) => process.stderr.write(`${line}\n`));
    const own = flags.imports && (await startPublisher(flags));
    await serveClient({ inspector, input: process.stdin, output, log, publisher: own?.api });
    await own?.stop();
  });
  await flushOutput();
  process.exit(); // A package may have left timers.
}

/** Keeps stdout for the link. What a package prints goes to stderr. */
function takeStdout(): Writable {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return new Writable({ write: (bytes: Buffer, _, done) => void write(bytes, done) });
}

async function startPublisher({ url, ca, imports }: LinkFlags): Promise<{ api: Api<never>; stop(): Promise<number> }> {
  const [{ loadConfig }, { Kernel }, { Component }] = await Promise.all([
    import('../config/load-config.js'),
    import('../../runtime/kernel/kernel.js'),
    import('../../runtime/kernel/component.js'),
  ]);
  if (ca !== undefined) process.env.SEN_CA = ca;
  const { plan } = await loadConfig({
    kernel: { appName: 'python', logConfig: { level: 'warn' } },
    load: [{ name: 'ether', peers: url === undefined ? [] : [url] }],
    build: [{ name: 'python', imports, wakeOnInput: true }],
  });
  let api!: Api<never>;
  class Publisher extends Component<never> {
    override init(given: Api<never>): void {
      api = given;
    }
  }
  const components = plan.components.map((one) => (one.name === 'python' ? { ...one, plugin: Publisher } : one));
  const kernel = new Kernel({ ...plan, components });
  await startWithStrays(kernel);
  return { api, stop: () => kernel.stop() };
}
