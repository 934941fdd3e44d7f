import type { Inspector } from '../bus/inspection.js';
import type { Api } from '../object/api.js';
import type { UserCode } from '../object/user-code.js';
import type { Router } from '../protocol/router.js';
import type { ClassType } from '../types/descriptors.js';
import type { Logging } from './logging.js';
import type { ScriptLoader } from './plan.js';

/** What built-in components get from their kernel beyond the public API. */
export interface Internals {
  readonly inspector: Inspector;
  readonly router: Router;
  readonly logging: Logging;
  readonly userCode: UserCode;
  /** Set for a component that runs a script. */
  readonly scripts?: ScriptLoader;
  /** Whether the component runs in virtual time. */
  readonly stepped: boolean;
  readonly freqHz: number;
  /** Where a relative path is tried after the working directory. */
  readonly configDir: string;
  /** Resolves when all components have started. If one fails to, it never does. */
  readonly running: Promise<void>;
  /** Resolves when the kernel is asked to stop, which may be long before the component's `stop`. */
  readonly stopping: Promise<unknown>;
  /** The STL class of what `api.make` creates for this name. */
  readonly classOf: (className: string) => ClassType;
  /** Gives `turn` a place before every commit. The result asks for a drain and a commit, with `wakeOnInput`. */
  readonly takeTurns: (turn: Turn) => () => void;
  /** Drains what has come since the last cycle. It is for `stop`, after which there may be no other. */
  readonly drainRest: () => void;
  /** Commits what is staged now, with that time, so that one cycle can repeat many commits of a recording. */
  readonly commitAs: (time: bigint) => void;
}

/**
 * A part of a cycle that runs elsewhere. Until its promise resolves, the component neither commits nor drains, and virtual
 * time stands. `isUpdate` is false where a drain only answers input. It must not throw or reject.
 */
export type Turn = (isUpdate: boolean) => Promise<void> | undefined;

/** The key under which an `Api` has its internals. */
export const INTERNALS: unique symbol = Symbol('internals');

/** The internals behind a component's `api`. */
export function internalsOf(api: Api<unknown>): Internals {
  return (api as Api<unknown> & { readonly [INTERNALS]: Internals })[INTERNALS];
}
