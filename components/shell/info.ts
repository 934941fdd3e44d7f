import type { TypeCatalog } from '../../runtime/object/api.js';
import { shortName, type Type } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { printable } from '../../runtime/types/printable.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { findBus, glanceAt } from './bus-names.js';
import type { CommandContext } from './commands.js';
import { anyBuses, list } from './list.js';
import { findTarget, splitPath } from './object-path.js';
import { textWidth } from './screen.js';
import { operationLines, typeLines } from './type-text.js';

/** `info`: describes a type, an object or one of its methods. */
export async function info(context: CommandContext, term: string): Promise<void> {
  const { inspector, screen } = context;
  let type = findType(inspector.types, term);
  if (!type) {
    const buses = await anyBuses(context);
    if (splitPath(inspector, term).length > 0) return describeObject(context, term);
    // A process learns a type with the first object that uses it.
    await Promise.all(buses.map((bus) => glanceAt(inspector, bus)));
    type = findType(inspector.types, term);
  }
  if (type) return screen.print(typeLines(type, screen.style, textWidth(screen)));
  if (findBus(inspector, term)) return list(context, term);
  const names = inspector.types.names().flatMap((name) => [name, shortName(name)]);
  throw new SenError('not-found', `there is no type or object ${term}.${didYouMean(term, names)}`);
}

function findType(types: TypeCatalog, term: string): Type | undefined {
  const exact = types.get(term);
  if (exact) return exact;
  const [name, ...others] = types.names().filter((candidate) => shortName(candidate) === term);
  if (others.length > 0)
    throw new SenError('ambiguous', `${term} is ambiguous: write ${[name, ...others].join(' or ')}`);
  return name === undefined ? undefined : types.get(name);
}

async function describeObject({ inspector, screen }: CommandContext, term: string): Promise<void> {
  const { path, object, operation, list } = await findTarget(inspector, term, 0);
  list.close();
  const { style } = screen;
  if (operation) return screen.print(operationLines(operation, style, textWidth(screen)));
  const origin = style.faint(printable(`id ${object.object.id}, published by ${object.kernel.appName}`));
  const heading = `${style.faint('object')} ${style.name(printable(path))}  ${origin}`;
  screen.print([heading, ...typeLines(object.type, style, textWidth(screen))]);
}
