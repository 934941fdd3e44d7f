import { isIPv6 } from 'node:net';
import { glanceAt } from '../../components/shell/bus-names.js';
import { openConfigured, openOwnBuses } from '../../components/shell/configured-sources.js';
import {
  historyPath,
  Sources,
  startSession,
  type Session,
  type SessionOptions,
} from '../../components/shell/session.js';
import type { Configuration } from '../../gen/sen.components.shell.js';
import type { Inspector } from '../../runtime/bus/inspection.js';
import { socketUrl } from '../../runtime/node/addresses.js';
import { SenError } from '../../runtime/types/errors.js';
import { withKernels, type JoinFlags } from './joining.js';

const SERVER_PORT = 8094;

type Opening = Partial<SessionOptions> & { readonly inspector: Inspector; readonly sources: Sources };

/** `sen shell`. */
export function shell(flags: Omit<JoinFlags, 'timeout'>): Promise<void> {
  return runShell(flags, (inspector) => {
    const kernels = new Map(inspector.buses().map(({ kernel }) => [kernel.id, kernel.appName]));
    const title = kernels.size > 0 ? `Joined ${[...kernels.values()].sort().join(', ')}` : 'Waiting for a kernel';
    return Promise.resolve({ inspector, sources: new Sources(inspector), title });
  });
}

/** `sen rshell`: a shell as that kernel would have it, with its settings and its `local`. */
export function remoteShell(host: string): Promise<void> {
  const hasPort = !isIPv6(host) && /:\d+$/.test(host);
  return runShell({ url: hasPort ? host : socketUrl(host, SERVER_PORT, false) }, async (joined) => {
    const ownBus = () => joined.buses().find(({ name }) => name === 'local.shell');
    let kernel = ownBus()?.kernel;
    const [remote] = kernel ? await glanceAt(joined, { shown: 'local.shell', bus: 'local.shell' }) : [];
    if (!kernel || !remote)
      throw new SenError('not-found', `the kernel at ${host} loads no shell. Use sen shell --url`);
    const { appName } = kernel;
    const inspector = {
      ...joined,
      get self() {
        return (kernel = ownBus()?.kernel ?? kernel) ?? joined.self;
      },
    };
    const config = remote.get('config') as Configuration;
    const sources = new Sources(inspector);
    await Promise.allSettled([...openConfigured(sources, config), openOwnBuses(inspector, sources, config)]);
    const stopKernel = async (): Promise<void> => {
      const [shell] = await glanceAt(inspector, { shown: 'local.shell', bus: 'local.shell' });
      await shell?.call('shutdown', []);
    };
    const { noLogo, greeting, timeStyle, bufferStyle } = config;
    const prompt = config.prompt || appName;
    const title = `The shell of ${appName}, at ${host}`;
    return { inspector, sources, prompt, title, logo: !noLogo, greeting, look: { timeStyle, bufferStyle }, stopKernel };
  });
}

async function runShell(
  flags: Omit<JoinFlags, 'timeout'>,
  open: (inspector: Inspector) => Promise<Opening>,
): Promise<void> {
  const { stdin, stdout, stderr } = process;
  let session: Session | undefined;
  const writeLog = (line: string): void => {
    if (session?.printLog && stderr.isTTY) session.printLog(line);
    else stderr.write(`${line}\n`);
  };
  const job = async (joined: Inspector): Promise<void> => {
    const { inspector, sources, ...own } = await open(joined);
    const usual = { prompt: 'sen', logo: true, title: '', greeting: '', look: {}, shutdown: () => undefined };
    const streams = { input: stdin, output: stdout, errors: stderr };
    session = startSession(inspector, sources, { ...usual, ...streams, historyPath: historyPath(), ...own });
    if (!(await session.finished)) process.exitCode = 1;
  };
  await withKernels({ ...flags, timeout: 0 }, job, writeLog);
}
