import type { InspectedList, Inspector, Reflection } from '../../runtime/bus/inspection.js';
import { selectText } from '../../runtime/query/bus-name.js';
import { SenError } from '../../runtime/types/errors.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { filled, findBus, notServed, openOn, requireBus, whenServed, type ShownBus } from './bus-names.js';
import { findOperation, operationsOf, type Operation } from './operations.js';

/** What `session.bus.object[.operation]` names. */
export interface Target {
  /** The object's path, with its bus as it is shown. */
  readonly path: string;
  readonly object: Reflection;
  readonly operation: Operation | undefined;
  /** Keeps the object up to date. Whoever found the target closes it. */
  readonly list: InspectedList;
}

/** The ways to part a path into a served bus and the rest, longest bus first. Both parts may hold dots. */
export function splitPath(inspector: Inspector, path: string): { bus: string; rest: string }[] {
  const ends = [...path.matchAll(/\./g)].map(({ index }) => index).slice(1);
  const readings = ends.reverse().map((end) => ({ bus: path.slice(0, end), rest: path.slice(end + 1) }));
  return readings.filter(({ bus }) => findBus(inspector, bus));
}

/** Finds an object by its path, whether its bus is open or not. It waits up to `milliseconds` for the bus. */
export async function findTarget(inspector: Inspector, path: string, milliseconds: number): Promise<Target> {
  const [, shortestBus] = /^([^.]+\.[^.]+)\../s.exec(path) ?? [];
  if (!shortestBus) throw new SenError('invalid-name', `expected SESSION.BUS.OBJECT, got ${path || 'nothing'}`);
  await whenServed(inspector, milliseconds, () => splitPath(inspector, path)[0]);
  let failure: unknown;
  for (const { bus: name, rest } of splitPath(inspector, path)) {
    const bus = await requireBus(inspector, name, 0);
    // Asking by name spares a large bus. All of it is read only for an odd name, or to explain a failure.
    const narrow = /^[^"\\\p{C}]{1,1000}$/u.test(rest) ? [byNameQuery(bus, rest)] : [];
    for (const text of [...narrow, undefined]) {
      const list = await filled(openOn(inspector, bus, text));
      try {
        const { object, operation } = pick(inspector, list, bus.shown, rest);
        return { path: `${bus.shown}.${object.object.name}`, object, operation, list };
      } catch (error) {
        list.close();
        if (text === undefined) failure ??= error;
      }
    }
  }
  throw failure ?? notServed(inspector, shortestBus);
}

function byNameQuery({ bus }: ShownBus, rest: string): string {
  return selectText(undefined, bus, `name = "${rest}" OR name = "${rest.replace(/\.[^.]*$/, '')}"`);
}

// Names of objects may hold dots and those of members may not, so there are two readings at most.
function pick(inspector: Inspector, list: InspectedList, bus: string, rest: string): Omit<Target, 'path' | 'list'> {
  const named = (name: string): Reflection | undefined => {
    const found = [...list].filter((object) => object.name === name).map((object) => inspector.reflect(object));
    if (found.length <= 1) return found[0];
    const owners = found.map(({ kernel }) => kernel.appName).join(' and ');
    throw new SenError('ambiguous', `${bus}.${name} is ambiguous: ${owners} each publish an object of that name`);
  };
  const dot = rest.lastIndexOf('.');
  const ownerName = dot < 0 ? rest : rest.slice(0, dot);
  const member = rest.slice(dot + 1);
  const owner = dot < 0 ? undefined : named(ownerName);
  const operation = owner && findOperation(owner.type, member);
  if (owner && operation) return { object: owner, operation };
  const whole = named(rest);
  if (whole) return { object: whole, operation: undefined };
  if (owner) throw noSuchOperation(owner, `${bus}.${ownerName}`, member);
  const names = [...list].map(({ name }) => name);
  throw new SenError('not-found', `${bus} has no object ${ownerName}.${didYouMean(ownerName, names)}`);
}

function noSuchOperation({ type }: Reflection, path: string, name: string): SenError {
  const property = type.properties.find((one) => `setnext${one.name.toLowerCase()}` === name.toLowerCase());
  if (property && property.access !== 'writable') {
    return new SenError('not-allowed', `${path}.${property.name} is not writable`);
  }
  const names = operationsOf(type).map((operation) => operation.name);
  return new SenError('not-found', `${path} (${type.name}) has no method ${name}.${didYouMean(name, names)}`);
}
