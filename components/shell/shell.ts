import { SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { argumentTexts, readArguments } from './arguments.js';
import { runQuery } from './bus-names.js';
import { COMMANDS, findCommand, type CommandContext } from './commands.js';
import { findTarget } from './object-path.js';
import { objectLines, tableLines } from './object-text.js';
import { printOperation } from './operations.js';
import { textWidth } from './screen.js';
import { valueLines } from './value-text.js';

/** Parts a line into its first word and the rest. Only a space ends the word, as a name may hold anything else. */
export function splitLine(line: string): [word: string, rest: string] {
  const text = line.trim();
  const space = text.indexOf(' ');
  return space < 0 ? [text, ''] : [text.slice(0, space), text.slice(space + 1).trim()];
}

/** Runs one line: a command, a `SELECT`, or a call. It rejects with what the user should be told. */
export async function runLine(context: CommandContext, line: string): Promise<void> {
  const [word, rest] = splitLine(line);
  if (word === '' || word.startsWith('#')) return;
  const command = findCommand(word);
  if (command) return runCommand(context, command.name, rest);
  if (/^select(\s|\*|$)/i.test(word)) return select(context, line.trim());
  if (word.split('.').length > 2) return call(context, word, rest);
  const names = [...COMMANDS.map(({ name }) => name), 'SELECT'];
  const advice = word.includes('.') ? ' A call is SESSION.BUS.OBJECT.METHOD.' : ' Type help to see the commands.';
  throw new SenError('not-found', `there is no command ${word}.${didYouMean(word, names) || advice}`);
}

/** Runs a command with the rest of its line. */
export async function runCommand(context: CommandContext, name: string, rest: string): Promise<void> {
  const command = findCommand(name);
  if (!command) throw new SenError('not-found', `there is no command ${name}`);
  const { takes } = command;
  if (rest === '' ? takes !== '' && !takes.startsWith('[') : takes === '') {
    throw new SenError('invalid-value', takes ? `write ${name} ${takes}` : `${name} takes no arguments`);
  }
  await command.run(context, rest);
}

/** An error as a line for the user. Its own line breaks are kept, as a query's error points at its place. */
export function errorLines(message: string): string[] {
  return message.split('\n').map((line) => printable(line));
}

async function select({ inspector, patience, screen, look }: CommandContext, text: string): Promise<void> {
  const { list, hint } = await runQuery(inspector, text, patience);
  const objects = [...list].map((object) => inspector.reflect(object));
  screen.print(tableLines(objects, look, screen.columns));
  if (hint) screen.remark(hint);
  list.close();
}

async function call(context: CommandContext, path: string, rest: string): Promise<void> {
  const { inspector, patience, screen, look } = context;
  const target = await findTarget(inspector, path, patience);
  try {
    const { object, operation = printOperation(object.type) } = target;
    const args = readArguments(operation, argumentTexts(operation, rest));
    if (operation.returns?.name === object.type.name) {
      return screen.print(objectLines(target.path, object, look, textWidth(screen)));
    }
    const result = await operation.run(object, args);
    if (operation.returns) screen.print(valueLines(operation.returns, result, look, textWidth(screen)));
  } finally {
    target.list.close();
  }
}
