import { messageOf } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import type { CommandContext } from './commands.js';
import { complete } from './completion.js';
import { History } from './history.js';
import { SLOW_ANSWER } from './operations.js';
import type { Screen } from './screen.js';
import type { Session, SessionOptions } from './session.js';
import { errorLines, runLine } from './shell.js';
import type { Style } from './style.js';
import { Terminal } from './terminal.js';

/** After this long, a line goes on in the background and the prompt comes back. */
const FOREGROUND_MS = 2000;

const LOGO = ['┏━╸┏━╸┏┓╻', '┗━┓┣╸ ┃┗┫', '╺━┛┗━╸╹ ╹'];

/** Runs a shell on a terminal, until the user leaves. */
export function runInteractive(
  options: SessionOptions,
  shared: Pick<CommandContext, 'inspector' | 'sources' | 'stopKernel'>,
): Session {
  const terminal = new Terminal(options.input, options.output);
  const { style } = terminal;
  terminal.print(welcome(options, style));
  const history = new History(options.historyPath, (message) => terminal.remark(printable(message)));
  let closed = false;
  const close = (): void => {
    closed = true;
    terminal.close();
  };
  const shutdown = (): void => {
    if (!closed) options.shutdown();
    close();
  };
  const look = { ...options.look, style };
  const context: CommandContext = { ...shared, screen: terminal, look, history: history.lines, patience: 0, shutdown };
  const request = {
    prompt: `${style.name(printable(options.prompt))}${style.faint('>')} `,
    history: history.lines,
    complete: (before: string) => complete(context, before),
  };

  async function run(): Promise<boolean> {
    for (let line; (line = await terminal.readLine(request)) !== undefined;) {
      history.add(line);
      await attend(terminal, context, line);
    }
    shutdown();
    return true;
  }

  return { context, finished: run(), close, printLog: (line) => terminal.print([line.replace(/\n$/, '')]) };
}

function welcome({ logo, title, greeting }: SessionOptions, style: Style): string[] {
  const beside = ['', style.strong(printable(title)), style.faint('Type help, or press Tab. Ctrl-D leaves.')];
  const banner = logo ? ['', ...LOGO.map((row, at) => ` ${style.name(row)}   ${beside[at]}`.trimEnd()), ''] : [];
  const text = greeting.trimEnd();
  return text ? [...banner, ...text.split(/\r?\n/).map((line) => ` ${printable(line)}`), ''] : banner;
}

// Resolves when the prompt should come back: the line is done, Ctrl-C gave it up, or it takes long.
function attend(terminal: Terminal, context: CommandContext, line: string): Promise<void> {
  const { style } = terminal;
  let state: 'attended' | 'background' | 'abandoned' = 'attended';
  let printed = false;
  const print = (lines: readonly string[]): void => {
    if (state === 'abandoned') return;
    terminal.print(state === 'background' && !printed ? [style.faint(`${printable(line.trim())}:`), ...lines] : lines);
    printed = true;
  };
  const screen: Screen = {
    style,
    columns: terminal.columns,
    get rows() {
      return terminal.rows;
    },
    print,
    remark: (text) => print([style.faint(text)]),
    clear: () => terminal.clear(),
    showLive: (lines) => terminal.showLive(lines),
    untilInput: (signal) => (state === 'attended' ? terminal.untilInput(signal) : Promise.resolve()),
  };
  return new Promise((resolve) => {
    const release = (next: typeof state, remark?: string): void => {
      if (state !== 'attended') return;
      state = next;
      clearTimeout(timer);
      terminal.onInterrupt(undefined);
      if (remark) terminal.remark(remark);
      resolve();
    };
    const timer = setTimeout(() => {
      if (!terminal.awaitsKey) release('background', `No answer yet: it will be shown when it comes.\n${SLOW_ANSWER}`);
    }, FOREGROUND_MS).unref();
    terminal.onInterrupt(() => release('abandoned', 'Stopped waiting. The call may still run.'));
    void runLine({ ...context, screen }, line)
      .then(
        () => void (state === 'background' && !printed && screen.remark('done')),
        (error: unknown) => print([`${style.error('error:')} ${errorLines(messageOf(error)).join('\n')}`]),
      )
      .finally(() => release('background'));
  });
}
