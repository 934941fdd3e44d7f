import type { Inspector } from '../../runtime/bus/inspection.js';
import { parseQuery } from '../../runtime/query/parse.js';
import { SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { unquote } from './arguments.js';
import { findBus, shownBuses, whenServed } from './bus-names.js';
import { alignRows, counted } from './columns.js';
import { info } from './info.js';
import { list } from './list.js';
import { findTarget } from './object-path.js';
import type { Screen } from './screen.js';
import { sourceName, type Source, type Sources } from './sources.js';
import type { Look } from './value-text.js';
import { watchObject } from './watch.js';

/** One user's shell, as its commands see it. */
export interface CommandContext {
  readonly inspector: Inspector;
  readonly sources: Sources;
  readonly screen: Screen;
  readonly look: Look;
  /** The lines so far, oldest first. */
  readonly history: readonly string[];
  /** How many milliseconds a command waits for a bus that nobody serves yet. */
  readonly patience: number;
  /** Ends the shell, and its kernel if it has one. */
  shutdown(): void;
  readonly stopKernel?: (() => Promise<void>) | undefined;
}

/** A word that a line can begin with. */
export interface Command {
  readonly name: string;
  /** Its argument, as `help` shows it. In brackets, it may be left out. */
  readonly takes: string;
  readonly summary: string;
  run(context: CommandContext, rest: string): void | Promise<void>;
}

const command = (name: string, takes: string, summary: string, run: Command['run']): Command => ({
  name,
  takes,
  summary,
  run,
});

/** All commands, in the order of `help`. */
export const COMMANDS: readonly Command[] = [
  command('ls', '[SESSION[.BUS]]', 'Show buses and their objects', (context, rest) => list(context, unquote(rest))),
  command('info', 'OBJECT|TYPE', 'Describe its members', (context, rest) => info(context, unquote(rest))),
  command('watch', 'OBJECT', 'Show its values and events live', (context, rest) => watch(context, unquote(rest))),
  command('open', 'SESSION[.BUS]', "Keep a bus's objects in ls", (context, rest) => open(context, unquote(rest))),
  command('query', 'NAME, SELECT ...', "Keep a query's objects in ls", query),
  command('close', 'SOURCE', 'Close a session, bus or query', ({ sources }, rest) => sources.close(unquote(rest))),
  command('src', '', 'List what is open', listSources),
  command('history', '', 'List earlier lines', listHistory),
  command('clear', '', 'Clear the screen', ({ screen }) => screen.clear()),
  command('help', '', 'Show this list', help),
  command('shutdown', '', 'Leave, stopping a kernel that hosts the shell', async (context) => {
    await context.stopKernel?.();
    context.shutdown();
  }),
];

const LEAVE = command('exit', '', '', (context) => context.shutdown());

/** The command of that name. `exit` and `quit` do what Ctrl-D does. */
export function findCommand(word: string): Command | undefined {
  return word === 'exit' || word === 'quit' ? LEAVE : COMMANDS.find(({ name }) => name === word);
}

function help({ screen }: CommandContext): void {
  const { style } = screen;
  const row = (word: string, takes: string, summary: string): string[] => [`  ${style.name(word)} ${takes}`, summary];
  const lines = alignRows([
    [style.strong('Objects'), style.faint('OBJECT is SESSION.BUS.NAME')],
    row('OBJECT.print', '', 'Show all its properties'),
    row('OBJECT.getSpeed', '', 'Show the property speed'),
    row('OBJECT.setNextSpeed', '"3 kn"', 'Set a writable property'),
    row('OBJECT.move', '{"x": 1}, true', 'Call a method, with JSON arguments'),
    row('SELECT', '* FROM SESSION.BUS', 'Show a table; WHERE narrows it'),
    [],
    [style.strong('Commands')],
    ...COMMANDS.map(({ name, takes, summary }) => row(name, takes, summary)),
  ]);
  screen.print([
    ...lines,
    '',
    style.faint('Tab completes, Ctrl-R searches the history, Ctrl-C gives up, Ctrl-D leaves.'),
  ]);
}

async function open(context: CommandContext, name: string): Promise<void> {
  const { inspector, sources, patience } = context;
  if (name.includes('.')) {
    await whenServed(inspector, patience, () => findBus(inspector, name));
    return tellOpened(context, await sources.openBus(name));
  }
  if (!/^\S+$/.test(name)) throw new SenError('invalid-name', `expected SESSION or SESSION.BUS, got "${name}"`);
  sources.sessions.add(name);
  const inSession = (): string[] | undefined => {
    const buses = shownBuses(inspector).filter(({ shown, bus }) => [shown, bus].some((n) => n.startsWith(`${name}.`)));
    return buses.length > 0 ? buses.map(({ shown }) => shown) : undefined;
  };
  const buses = await whenServed(inspector, patience, inSession);
  context.screen.remark(printable(buses ? `${name} has ${buses.join(', ')}.` : `${name} has no buses yet.`));
}

async function query(context: CommandContext, rest: string): Promise<void> {
  const [, label, quoted] = /^("[^"]*"|[^\s,]+)\s*[,\s]\s*(.+)$/s.exec(rest) ?? [];
  if (label === undefined || quoted === undefined || /^select$/i.test(label)) {
    throw new SenError('invalid-value', 'write query NAME, SELECT ...');
  }
  const { inspector, sources, patience } = context;
  const text = unquote(quoted);
  const { bus } = parseQuery(text);
  await whenServed(inspector, patience, () => findBus(inspector, bus));
  tellOpened(context, await sources.openQuery(unquote(label), text));
}

function tellOpened({ inspector, screen }: CommandContext, source: Source): void {
  const { shown } = source.bus;
  const names = shownBuses(inspector).map((bus) => bus.shown);
  const state = names.includes(shown)
    ? `${counted(source.list.length, 'object')}.`
    : `nobody serves ${shown} yet.${didYouMean(shown, names)}`;
  screen.remark(printable(`${sourceName(source)}: ${state}`));
}

function listSources({ sources, screen }: CommandContext): void {
  const { style } = screen;
  const rows = [
    ...[...sources.sessions].map((name) => [style.name(printable(name)), 'session']),
    ...sources.all.map((source) => [
      style.name(printable(sourceName(source))),
      counted(source.list.length, 'object'),
      style.faint(printable(source.query ?? `SELECT * FROM ${source.bus.shown}`)),
    ]),
  ];
  if (rows.length > 0) screen.print(alignRows(rows));
  else screen.remark('Nothing is open.');
}

function listHistory({ history, screen }: CommandContext): void {
  screen.print(history.map((line, at) => `${screen.style.faint(String(at + 1).padStart(4))}  ${printable(line)}`));
}

async function watch({ inspector, patience, screen, look }: CommandContext, path: string): Promise<void> {
  const target = await findTarget(inspector, path, patience);
  await watchObject(inspector, target, screen, look).finally(() => target.list.close());
}
