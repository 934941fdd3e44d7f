import { messageOf } from '../types/errors.js';
import type { Figures } from './figures.js';

/** Something fatal. A `fault` is an exception in our own code of the cycle. */
export interface Crash {
  readonly kind: 'failedStart' | 'crashedThread' | 'fault';
  /** What happened and where, with the stack. */
  readonly text: string;
}

/** Writes a report and gives its path, unless none is wanted. It throws if it cannot. */
export type CrashReporter = (crash: Crash, figures: Figures) => string | undefined;

/** The text for an exception in our own code, with all its frames. */
export function faultText(place: string, error: unknown): string {
  return `an internal error in ${place} stops the kernel: ${(error instanceof Error && error.stack) || messageOf(error)}`;
}
