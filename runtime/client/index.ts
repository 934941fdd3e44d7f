import { SenError } from '../types/errors.js';
import { openBrowserSocket } from './browser-socket.js';
import type { Client, ConnectOptions } from './client.js';
import { joinGateway } from './session.js';

export { history, type History, type HistoryEntry } from '../bus/history.js';
export type {
  CallOptions,
  Cancel,
  ClassDescriptor,
  DurationInput,
  ObjectList,
  SenObject,
  UntypedObject,
} from '../object/api.js';
export type { Client, ClientStatus, ConnectOptions } from './client.js';
export type { ErrorCode } from '../types/errors.js';
export { SenError };

/** Links a page to the kernel at `url`, and through it to all that it sees. A page must give both URL and token. */
export async function connect(url?: string, options: ConnectOptions = {}): Promise<Client> {
  if (url === undefined) throw new SenError('invalid-value', "in a browser, connect() needs a kernel's URL");
  if (!options.token) throw new SenError('unauthorized', 'in a browser, connect() needs { token }');
  return (await joinGateway(url, { secret: options.token, open: openBrowserSocket })).client;
}
