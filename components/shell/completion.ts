import type { Reflection } from '../../runtime/bus/inspection.js';
import { coreOf, isClass, type ValueType } from '../../runtime/types/descriptors.js';
import { PRIMITIVES } from '../../runtime/types/primitives.js';
import { printable } from '../../runtime/types/printable.js';
import { splitArguments } from './arguments.js';
import { findBus, glanceAt, shownBuses } from './bus-names.js';
import { COMMANDS, type CommandContext } from './commands.js';
import { findTarget, splitPath } from './object-path.js';
import { operationsOf, signatureOf } from './operations.js';

/** What could stand in place of `word`, the end of the text before the cursor. */
export interface Completion {
  readonly word: string;
  readonly choices: readonly string[];
  /** What to show where there is nothing to choose from. */
  readonly hint?: string;
}

type Context = Pick<CommandContext, 'inspector' | 'sources'>;

/** Completes commands, buses, objects, members, types and the values of enums. */
export async function complete(context: Context, before: string): Promise<Completion> {
  const text = before.trimStart();
  const [first = '', ...others] = text.split(' ');
  const word = others.at(-1) ?? first;
  if (others.length === 0) {
    const select = word !== '' && 'select'.startsWith(word) ? 'select ' : 'SELECT ';
    const commands = COMMANDS.map(({ name, takes }) => (takes ? `${name} ` : name));
    return among(word, [...commands, select, ...(await paths(context, word, true))]);
  }
  if (first === 'open' || first === 'ls') return among(word, busChoices(context, word, ''));
  if (first === 'close') return among(word, context.sources.names());
  if (first === 'watch') return among(word, await paths(context, word, false));
  if (first === 'info') {
    const types = [...Object.keys(PRIMITIVES), ...context.inspector.types.names()];
    return among(word, [...types.map((name) => upToDot(name, word)), ...(await paths(context, word, false))]);
  }
  if (/^(select|query)$/i.test(first)) return inQuery(context, text);
  return inArguments(context, first, text.slice(first.length + 1));
}

// A name with a control character in it is left out, since a completion is echoed as it is.
function among(word: string, candidates: readonly string[]): Completion {
  const choices = candidates.filter((choice) => choice.startsWith(word) && !/\p{Cc}/u.test(choice));
  return { word, choices: [...new Set(choices)].sort() };
}

function upToDot(name: string, word: string): string {
  const dot = name.indexOf('.', word.length);
  return dot < 0 ? name : name.slice(0, dot + 1);
}

function busChoices({ inspector }: Context, word: string, ending: string): string[] {
  const buses = shownBuses(inspector);
  const unique = buses.filter(({ bus }) => buses.filter((other) => other.bus === bus).length === 1);
  const names = [...buses.map(({ shown }) => shown), ...(word ? unique.map(({ bus }) => bus) : [])];
  const matches = [...new Set(names)].filter((name) => name.startsWith(word)).map((name) => name + ending);
  return matches.length === 1 ? matches : matches.map((name) => upToDot(name, word));
}

async function objectsOn({ inspector }: Context, name: string): Promise<Reflection[]> {
  const bus = findBus(inspector, name);
  return bus ? glanceAt(inspector, bus) : [];
}

async function paths(context: Context, word: string, withMembers: boolean): Promise<string[]> {
  const choices = [busChoices(context, word, '.').filter((choice) => choice !== word)];
  for (const { bus } of splitPath(context.inspector, word)) {
    for (const { object, type } of await objectsOn(context, bus)) {
      const path = `${bus}.${object.name}`;
      if (!withMembers) choices.push([path]);
      else if (!word.startsWith(`${path}.`)) choices.push([`${path}.`]);
      else choices.push(operationsOf(type).map(({ name, args }) => `${path}.${name}${args.length > 0 ? ' ' : ''}`));
    }
  }
  return choices.flat();
}

async function inArguments({ inspector }: Context, path: string, rest: string): Promise<Completion> {
  const { operation, list } = await findTarget(inspector, path, 0);
  list.close();
  const pieces = splitArguments(rest);
  const word = pieces.at(-1)?.trimStart() ?? '';
  const type = operation?.args[pieces.length - 1]?.type;
  const completion = among(word, type ? valueChoices(type, word) : []);
  return operation ? { ...completion, hint: printable(signatureOf(operation)) } : completion;
}

function valueChoices(type: ValueType, word: string): string[] {
  const core = coreOf(type);
  if (core.name === 'bool') return ['true', 'false'];
  if (core.kind === 'variant') return core.alternatives.map(({ name }) => `{"type": "${name}", "value": `);
  if (core.kind !== 'enum') return [];
  return core.enumerators.map(({ name }) => (word.startsWith('"') ? `"${name}"` : name));
}

async function inQuery(context: Context, text: string): Promise<Completion> {
  const { inspector } = context;
  const word = /[^\s"'(=<>!,]*$/.exec(text)?.[0] ?? '';
  const earlier = text.slice(0, text.length - word.length);
  if (/\bselect\s+$/i.test(earlier)) {
    await Promise.all(shownBuses(inspector).map((bus) => glanceAt(inspector, bus)));
    const types = inspector.types.names().flatMap((name) => inspector.types.get(name) ?? []);
    return among(word, ['* ', ...types.filter(isClass).map(({ name }) => `${name} `)]);
  }
  if (/\bselect\s+\S+\s+$/i.test(earlier)) return among(word, [/^[a-z]/.test(word) ? 'from ' : 'FROM ']);
  if (/\bselect\s+\S+\s+from\s+$/i.test(earlier)) return among(word, busChoices(context, word, ' '));
  const [, bus, condition] = /\bfrom\s+(\S+)\s+(.*)$/is.exec(earlier) ?? [];
  if (bus === undefined) return among(word, ['SELECT ']);
  if (!condition) return among(word, [/^[a-z]/.test(word) ? 'where ' : 'WHERE ']);
  const properties = [...new Set((await objectsOn(context, bus)).map(({ type }) => type))].flatMap((t) => t.properties);
  const [, compared, quote] = /(\w+)\s*(?:=|!=|<>)\s*(["'])$/.exec(condition) ?? [];
  if (!quote) return among(word, ['name', 'id', ...properties.map(({ name }) => name)]);
  const values = properties.filter(({ name }) => name === compared).flatMap(({ type }) => valueChoices(type, ''));
  return among(
    word,
    values.map((value) => value + quote),
  );
}
