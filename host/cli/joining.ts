import { InvalidArgumentError, Option } from 'commander';
import type { Inspector } from '../../runtime/bus/inspection.js';
import type { Log } from '../../runtime/object/api.js';
import { messageOf, SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import { parseDuration } from '../../runtime/types/time-text.js';

/** How a tool reaches its kernels. `timeout` is in milliseconds. */
export interface JoinFlags {
  readonly url?: string;
  readonly ca?: string;
  readonly timeout: number;
}

const RETRY_MS = 200;

/** `--url`. */
export function urlOption(): Option {
  return new Option('--url <url>', 'join this kernel, and not those of this machine');
}

/** `--ca`. */
export function caOption(): Option {
  return new Option('--ca <file>', 'the authority that signed the certificate at a wss:// URL');
}

/** `--timeout`, where a bare number means seconds. */
export function timeoutOption(): Option {
  return new Option('--timeout <duration>', 'how long to wait for a kernel that serves the bus')
    .default(5000, '5 s')
    .argParser((text) => {
      try {
        const nanoseconds = parseDuration(/^[\d.]+$/.test(text) ? `${text} s` : text);
        if (nanoseconds >= 0n) return Number(nanoseconds) / 1e6;
      } catch (error) {
        throw new InvalidArgumentError(messageOf(error));
      }
      throw new InvalidArgumentError('It cannot be negative.');
    });
}

/** Joins the kernels, runs a job with what is left of the timeout, and leaves them. */
export async function withKernels(
  { url, ca, timeout }: JoinFlags,
  job: (inspector: Inspector, milliseconds: number) => Promise<void>,
  writeLog: (line: string) => void = (line) => process.stderr.write(`${line}\n`),
): Promise<void> {
  const { joinKernels } = await import('../../runtime/node/join.js');
  const deadline = performance.now() + timeout;
  const left = (): number => Math.max(0, deadline - performance.now());
  let joined;
  while (!joined) {
    try {
      joined = await joinKernels({ url, ca, log: logTo(writeLog) });
    } catch (error) {
      if (!(error instanceof SenError) || error.code !== 'unreachable' || left() === 0) throw error;
      await new Promise((resolve) => setTimeout(resolve, Math.min(RETRY_MS, left())));
    }
  }
  try {
    await job(joined.inspector, left());
  } finally {
    await joined.client.close();
  }
}

/** Resolves at the first SIGINT or SIGTERM. */
export function interrupted(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve());
  });
}

/** A log that writes warnings and errors, one line each. */
export function logTo(write: (line: string) => void): Log {
  const quiet = (): void => undefined;
  const loud = (level: string) => (message: string) => write(`${level}: ${printable(message)}`);
  return {
    trace: quiet,
    debug: quiet,
    info: quiet,
    warn: loud('warning'),
    error: loud('error'),
    critical: loud('error'),
  };
}
