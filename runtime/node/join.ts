import { firstErrors, isMismatch } from '../client/dialer.js';
import { joinGateway, Session } from '../client/session.js';
import type { Log } from '../object/api.js';
import { loadAuthorities } from './certificates.js';
import { Discovery } from './discovery.js';
import { KernelDirectory } from './kernel-directory.js';
import { openNodeSocket } from './node-socket.js';
import { findSecret } from './secret.js';

/** Which kernels to join, and how. */
export interface JoinOptions {
  readonly url?: string;
  readonly token?: string;
  readonly ca?: string;
  readonly log?: Log;
}

/** A kernel that stands in a debugger must not keep a client from the others for long. */
const SLOW_KERNEL_MS = 3000;

/**
 * Starts a client, with the inspector that tools need. Without a URL it resolves also when no kernel runs, and keeps
 * looking; it rejects only if some kernel refuses it and none accepts it.
 */
export async function joinKernels(options: JoinOptions = {}): Promise<Session> {
  const settings = { secret: findSecret(options.token), open: openNodeSocket, log: options.log };
  if (options.url !== undefined) {
    const ca = loadAuthorities('ca', options.ca);
    return joinGateway(options.url, { ...settings, open: (url, signal) => openNodeSocket(url, signal, { ca }) });
  }

  const directory = new KernelDirectory();
  const session = new Session('client', settings);
  const discovery = session.own(new Discovery(directory, session, session.log));
  const dialers = discovery.dialers;
  const errors = await firstErrors(dialers, SLOW_KERNEL_MS);
  const refusals = errors.filter(isMismatch);
  if (refusals[0] && errors.length === dialers.length) {
    await session.client.close();
    throw refusals[0];
  }
  for (const refusal of refusals) session.log.warn(refusal.message);
  session.joined = true;
  return session;
}
