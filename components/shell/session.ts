import type { Inspector } from '../../runtime/bus/inspection.js';
import type { CommandContext } from './commands.js';
import { runInteractive } from './interactive.js';
import { runScript } from './script.js';
import type { Sources } from './sources.js';
import type { Input, Output } from './terminal.js';
import type { Look } from './value-text.js';

export { historyPath } from './history.js';
export { Sources } from './sources.js';

/** The streams and settings of one user's shell. */
export interface SessionOptions {
  readonly input: Input;
  readonly output: Output;
  /** Takes a script's errors and remarks. On a terminal they go to `output`. */
  readonly errors: Output;
  readonly prompt: string;
  readonly logo: boolean;
  /** Stands beside the logo. */
  readonly title: string;
  readonly greeting: string;
  readonly look: Omit<Look, 'style'>;
  readonly historyPath: string | undefined;
  /** Called for `shutdown`, and when the user leaves a terminal. The end of a script does not call it. */
  shutdown(): void;
  /** Set for a remote shell, which one can leave without stopping its kernel. Only `shutdown` calls it. */
  readonly stopKernel?: () => Promise<void>;
}

/** One user's running shell. */
export interface Session {
  readonly context: CommandContext;
  /** Resolves at the end of the input, to false if a line of a script failed. */
  readonly finished: Promise<boolean>;
  /** Shows a log line without disturbing what is being typed. Only a terminal has it. */
  readonly printLog?: (line: string) => void;
  /** Stops reading, and gives the terminal back. */
  close(): void;
}

/** Starts a shell: a line editor if both streams are terminals, and else a script. */
export function startSession(inspector: Inspector, sources: Sources, options: SessionOptions): Session {
  const run = options.input.isTTY && options.output.isTTY ? runInteractive : runScript;
  return run(options, { inspector, sources, stopKernel: options.stopKernel });
}
