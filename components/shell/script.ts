import { messageOf } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import type { CommandContext } from './commands.js';
import type { Screen } from './screen.js';
import { scriptLines } from './script-input.js';
import type { Session, SessionOptions } from './session.js';
import { errorLines, runLine, splitLine } from './shell.js';
import { SLOW_ANSWER } from './operations.js';
import { styleFor } from './style.js';

const PATIENCE_MS = 5000;

/** Runs piped input line by line. A line that fails is reported with its number, and the next one still runs. */
export function runScript(
  options: SessionOptions,
  shared: Pick<CommandContext, 'inspector' | 'sources' | 'stopKernel'>,
): Session {
  const { input, output, errors } = options;
  const lines = scriptLines(input);
  let upcoming: Promise<IteratorResult<string, void>> | undefined;
  let stopped = false;
  const screen: Screen = {
    style: styleFor(output),
    columns: output.isTTY ? output.columns || 80 : Infinity,
    rows: Infinity,
    print: (text) => void output.write(text.map((line) => `${line}\n`).join('')),
    remark: (text) => void errors.write(`${text}\n`),
    clear: () => void (output.isTTY && output.write('\x1b[H\x1b[2J')),
    untilInput: (signal) =>
      new Promise((resolve) => {
        const end = (): void => resolve();
        signal.addEventListener('abort', end);
        (upcoming ??= lines.next()).then(end, end);
      }),
  };
  const history: string[] = [];
  const close = (): void => {
    stopped = true;
    input.destroy();
  };
  const shutdown = (): void => {
    close();
    options.shutdown();
  };
  const look = { ...options.look, style: screen.style };
  const context: CommandContext = { ...shared, screen, look, history, patience: PATIENCE_MS, shutdown };

  async function runNumbered(line: string, number: number): Promise<boolean> {
    const [word] = splitLine(line);
    const notice = (): void => screen.remark(`line ${number}: still waiting for ${printable(word)}. ${SLOW_ANSWER}`);
    const timer = word === 'watch' ? undefined : setTimeout(notice, 2 * PATIENCE_MS).unref();
    try {
      if (word !== '') history.push(line.trim());
      await runLine(context, line);
      return true;
    } catch (error) {
      if (!stopped) screen.remark(`line ${number}: error: ${errorLines(messageOf(error)).join('\n')}`);
      return stopped;
    } finally {
      clearTimeout(timer);
    }
  }

  async function run(): Promise<boolean> {
    let succeeded = true;
    try {
      for (let number = 1; !stopped; number++) {
        const next = await (upcoming ?? lines.next());
        upcoming = undefined;
        if (next.done || stopped) break;
        if (!(await runNumbered(next.value, number))) succeeded = false;
      }
    } catch (error) {
      if (stopped) return succeeded;
      screen.remark(`error: the script cannot be read: ${printable(messageOf(error))}`);
      return false;
    }
    return succeeded;
  }

  return { context, finished: run(), close };
}
