import type { Client, ConnectOptions } from '../client/client.js';
import { joinKernels } from './join.js';

export { history, type History, type HistoryEntry } from '../bus/history.js';
export type { Client, ClientStatus, ConnectOptions } from '../client/client.js';
export type {
  CallOptions,
  Cancel,
  ClassDescriptor,
  DurationInput,
  ObjectList,
  SenObject,
  UntypedObject,
} from '../object/api.js';
export { SenError, type ErrorCode } from '../types/errors.js';

/**
 * Links to every kernel on this machine, present and future, or with a `url` to that kernel and through it to all
 * that it sees. It rejects when the secret is wrong or nothing answers at `url`.
 */
export async function connect(url?: string, options: ConnectOptions = {}): Promise<Client> {
  return (await joinKernels({ url, token: options.token, ca: options.ca })).client;
}
