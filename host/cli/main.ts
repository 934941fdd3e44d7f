import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { DiagnosticsError, formatDiagnostics } from '../../compiler/text/diagnostics.js';
import { VERSION } from '../../gen/build-info.js';
import { SenError } from '../../runtime/types/errors.js';
import { addArchiveCommands } from './archive.js';
import { addCallCommand } from './call.js';
import { addCheckCommand } from './check.js';
import { addExamples } from './examples.js';
import { addExplorerCommand } from './explorer.js';
import { addGenerateCommand } from './generate.js';
import { addPackageCommands } from './package.js';
import { addPeersCommand } from './peers.js';
import { addPythonCommands } from './python.js';
import { addQueryCommand } from './query.js';
import { addReplayCommand } from './replay.js';
import { addRunCommand } from './run.js';
import { addShellCommands } from './shell.js';

const FAILED = 1;
const WRONG_USAGE = 2;

// Each command imports what it needs inside its action, so that none pays for the others at start-up.
const COMMANDS: readonly ((program: Command) => void)[] = [
  // In the order of the help.
  addPackageCommands,
  addRunCommand,
  addShellCommands,
  addExplorerCommand,
  addQueryCommand,
  addCallCommand,
  addPeersCommand,
  addReplayCommand,
  addArchiveCommands,
  addCheckCommand,
  addGenerateCommand,
  addPythonCommands,
];

/** Runs the `sen` command. The exit code is 0 on success, 1 for a failed job and 2 for wrong usage. */
export async function main(args: readonly string[]): Promise<void> {
  process.stdout.on('error', endOnClosedOutput);
  // With nowhere left to report to, the work goes on.
  process.stderr.on('error', () => {});
  try {
    await createProgram().parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
    // A package that failed half-way may have left timers, which would keep the process alive.
    else process.stderr.write(`${describe(error)}\n`, () => process.exit(FAILED));
  }
}

/** The command line, with all its commands. */
export function createProgram(): Command {
  const program = new Command('sen')
    .description('An object bus for simulations.')
    .version(VERSION)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  for (const add of COMMANDS) add(program);
  addExamples(program);
  return program;
}

// A reader such as `head` closes the pipe when it has enough, which is no failure.
function endOnClosedOutput(error: NodeJS.ErrnoException): void {
  if (error.code === 'EPIPE' || error.code === 'EOF') process.exit();
  process.stderr.write(`error: cannot write the output: ${error.message}\n`, () => process.exit(FAILED));
}

function describe(error: unknown): string {
  if (error instanceof DiagnosticsError) {
    return formatDiagnostics(error.diagnostics, { color: process.stderr.isTTY && process.stderr.hasColors() });
  }
  if (error instanceof SenError || (error instanceof Error && 'syscall' in error)) return `error: ${error.message}`;
  return inspect(error);
}
