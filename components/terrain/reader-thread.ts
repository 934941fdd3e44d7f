// The entry point of the thread that a `Reader` starts.
import { workerData } from 'node:worker_threads';
import { messageOf } from '../../runtime/types/errors.js';
import { ElevationFiles } from './formats/elevation-files.js';
import type { Reply, Request, ThreadData } from './reader.js';

const { port, replied } = workerData as ThreadData;
const files = new ElevationFiles();

async function replyTo(request: Request): Promise<Reply> {
  try {
    return { value: await ('root' in request ? files.survey(request.root) : files.read(request.grid, request.window)) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

port.on('message', async (request: Request) => {
  port.postMessage(await replyTo(request));
  Atomics.store(replied, 0, 1);
  Atomics.notify(replied, 0);
});
