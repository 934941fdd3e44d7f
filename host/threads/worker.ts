// The main module of a worker thread: a kernel with one component, linked to the kernel that started it.
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { Kernel } from '../../runtime/kernel/kernel.js';
import { PortLink } from '../../runtime/protocol/port-link.js';
import { messageOf } from '../../runtime/types/errors.js';
import { planKernel } from '../config/plan-kernel.js';
import { PackageLoader } from '../packages/index.js';
import { flushOutput, startWithStrays } from '../own-process.js';
import { isLinkItem, transferOf, type FromThread, type ThreadData, type ToThread } from './thread-messages.js';

const MEASURE_MS = 1000;
const port = parentPort as MessagePort;
const { config, packages, place, logNeeds } = workerData as ThreadData;

function post(item: FromThread): void {
  port.postMessage(item, transferOf(item));
}

async function createKernel(mayRun: Promise<void>, stopping: Promise<void>): Promise<Kernel> {
  const loader = new PackageLoader({ configDir: config.configDir });
  for (const name of packages) loader.find(name);
  return new Kernel({
    ...(await planKernel(config, loader)),
    params: place.params, // The command line or a test may have changed them.
    trace: place.trace,
    parent: {
      place,
      stopping,
      log: { needs: logNeeds, write: (entry) => post({ kind: 'log', entry }) },
      requestStop: (code) => post({ kind: 'requestStop', code }),
      fail: (text) => post({ kind: 'fault', text }),
      started() {
        post({ kind: 'started' });
        return mayRun;
      },
    },
  });
}

async function serve(): Promise<void> {
  let run: () => void;
  let foreseeStop: () => void;
  const kernel = await createKernel(
    new Promise((resolve) => (run = resolve)),
    new Promise((resolve) => (foreseeStop = resolve)),
  );
  let link: PortLink | undefined;
  let failure: Promise<unknown> | undefined;
  // What the kernel posted meanwhile has waited in the port.
  port.on('message', (item: ToThread) => {
    if (isLinkItem(item)) return link?.receive(item);
    if (item.kind === 'run') return run();
    if (item.kind === 'stopping') return foreseeStop();
    if (item.kind === 'stop') return void kernel.stop();
    link = new PortLink(kernel.router, place.kernel, post);
    failure = startWithStrays(kernel, (crash) => post({ kind: 'report', crash })).catch((error: unknown) =>
      post({ kind: 'failed', reason: messageOf(error) }),
    );
  });
  setInterval(() => {
    for (const measures of kernel.measures()) post({ kind: 'measures', measures });
  }, MEASURE_MS);
  await kernel.stopped;
  await failure;
}

await serve().catch((error: unknown) => post({ kind: 'failed', reason: messageOf(error) }));
post({ kind: 'stopped' });
await flushOutput();
// This ends the thread alone, with the timers and sockets that user code left open.
process.exit(0);
