import { conversionOf, matchFields, type Conversion, type Flaw, type Part } from './convert.js';
import { isClass, unalias } from './descriptors.js';
import type { ClassEvent, ClassType, Method, Named, Property, Type, ValueType } from './descriptors.js';
import { printable } from './printable.js';

/** One thing that does not carry over between a publisher's version of a type and a reader's. */
export interface Difference {
  readonly kind: Flaw['kind'];
  /** What follows the type's name, such as `.position.x`. */
  readonly path: string;
  /** The types on both sides, and what happens. */
  readonly message: string;
  /** For what is `missing` or `ignored`, the side that does not have it. */
  readonly lackedBy?: Side;
}

type Side = 'publisher' | 'reader';

/** Tells the pairs of types that are not to be looked into, as they are compared by themselves. */
export type IsListedApart = (from: ValueType, to: ValueType) => boolean;

/**
 * All that is lossy or impossible when the reader of a type has another version than its publisher. For classes that
 * covers what is sent as well. What only the publisher has does not count, unless a call needs it.
 */
export function differencesOf(published: Type, read: Type, isListedApart: IsListedApart = () => false): Difference[] {
  const comparison = new Comparison(isListedApart);
  if (isClass(published) && isClass(read)) comparison.classes(published, read);
  else if (!isClass(published) && !isClass(read)) comparison.values('', published, read, 'publisher');
  else comparison.add('impossible', '', `the publisher's is ${kindOf(published)}, and the reader's ${kindOf(read)}`);
  return comparison.found;
}

/** The kind of a type with its article. */
export function kindOf({ kind }: Type): string {
  return `${/^[aeio]/.test(kind) ? 'an' : 'a'} ${kind}`;
}

class Comparison {
  readonly found: Difference[] = [];
  readonly #isListedApart: IsListedApart;
  readonly #visited = { publisher: new Set<Conversion>(), reader: new Set<Conversion>() };

  constructor(isListedApart: IsListedApart) {
    this.#isListedApart = isListedApart;
  }

  add(kind: Difference['kind'], path: string, message: string, lackedBy?: Side): void {
    this.found.push({ kind, path: printable(path), message: printable(message), ...(lackedBy && { lackedBy }) });
  }

  classes(published: ClassType, read: ClassType): void {
    for (const [path, theirs, own] of paired(published.properties, read.properties)) {
      if (theirs) this.#property(path, theirs, own);
      else this.#lacks(path, `this ${own.type.name}, so it keeps its default`);
    }
    for (const [path, theirs, own] of paired(published.methods, read.methods)) {
      if (theirs) this.#method(path, theirs, own);
      else this.#lacks(path, 'this method, so calls fail');
    }
    for (const [path, theirs, own] of paired(published.events, read.events)) {
      if (theirs) this.#event(path, theirs, own);
      else this.#lacks(path, 'this event, so it never comes');
    }
  }

  /** Compares values that go from `sender` to the other side. A type with parts is looked into at its first use only. */
  values(path: string, from: ValueType, to: ValueType, sender: Side): void {
    const queue: Part[] = [{ step: path, from, to }];
    for (const { step, from, to } of queue) {
      const conversion = conversionOf(from, to);
      if (conversion.parts.length > 0 && this.#visited[sender].has(conversion)) continue;
      this.#visited[sender].add(conversion);
      const types = `the ${sender}'s ${describe(from)} to the ${otherThan(sender)}'s ${describe(to)}`;
      for (const flaw of conversion.flaws) {
        if (flaw.field) this.#unmatched(step, flaw, sender);
        else this.add(flaw.kind, step, `${types}: ${flaw.effect}`);
      }
      for (const part of conversion.parts) {
        if (!this.#isListedApart(part.from, part.to)) queue.push({ ...part, step: step + part.step });
      }
    }
  }

  #property(path: string, theirs: Property, own: Property): void {
    this.#part(path, { step: '', from: theirs.type, to: own.type }, 'publisher');
    this.#transport(path, theirs, own);
    if (own.access !== 'writable') return;
    if (theirs.access === 'writable') this.#part(path, { step: '', from: own.type, to: theirs.type }, 'reader');
    else this.#lacks(path, '[writable], so setting it fails');
  }

  #method(path: string, theirs: Method, own: Method): void {
    const { flaws, parts } = matchFields(own.args, theirs.args);
    for (const flaw of flaws) {
      const { kind, field } = flaw;
      if (kind !== 'missing' || !field) this.#unmatched(path, flaw, 'reader');
      else this.add('impossible', `${path}.${field.name}`, `the reader lacks this ${field.type.name}, so calls fail`);
    }
    for (const part of parts) this.#part(path, part, 'reader');
    if (theirs.local && !own.local) this.add('missing', path, "the publisher's is [local], so calls fail", 'publisher');
    if (!own.returns) return;
    if (theirs.returns) this.#part(path, { step: '.result', from: theirs.returns, to: own.returns }, 'publisher');
    else this.#lacks(`${path}.result`, `this ${own.returns.name}, so it takes its default`);
  }

  #event(path: string, theirs: ClassEvent, own: ClassEvent): void {
    const { flaws, parts } = matchFields(theirs.args, own.args);
    for (const flaw of flaws) this.#unmatched(path, flaw, 'publisher');
    for (const part of parts) this.#part(path, part, 'publisher');
    this.#transport(path, theirs, own);
  }

  #transport(path: string, theirs: Property | ClassEvent, own: Property | ClassEvent): void {
    if (own.transport === 'confirmed' && theirs.transport !== 'confirmed')
      this.#lacks(path, '[confirmed], so a slow reader may miss some');
  }

  #part(path: string, { step, from, to }: Part, sender: Side): void {
    if (!this.#isListedApart(from, to)) this.values(path + step, from, to, sender);
  }

  #unmatched(path: string, { kind, field, effect }: Flaw, sender: Side): void {
    const side = kind === 'missing' ? sender : otherThan(sender);
    if (!field || (kind === 'ignored' && side === 'reader')) return;
    this.add(kind, `${path}.${field.name}`, `the ${side} lacks this ${field.type.name}, so ${effect}`, side);
  }

  #lacks(path: string, what: string): void {
    this.add('missing', path, `the publisher lacks ${what}`, 'publisher');
  }
}

function paired<T extends Named>(published: readonly T[], read: readonly T[]): [string, T | undefined, T][] {
  const byName = new Map(published.map((member) => [member.name, member]));
  return read.map((own) => [`.${own.name}`, byName.get(own.name), own]);
}

function otherThan(side: Side): Side {
  return side === 'reader' ? 'publisher' : 'reader';
}

// Two versions of a type have one name, so the name alone would not tell them apart.
function describe(named: ValueType): string {
  const type = unalias(named);
  const details: (string | false | undefined)[] = [type !== named && type.name];
  if (type.kind === 'quantity') {
    const { storage, unit, min, max } = type;
    details.push(storage, unit, min !== undefined && `from ${min}`, max !== undefined && `up to ${max}`);
  } else if ('element' in type && !type.name.includes('<')) {
    const bound = type.kind === 'array' ? type.length : type.kind === 'sequence' ? type.max : undefined;
    details.push(`${type.kind}<${type.element.name}${bound === undefined ? '' : `, ${bound}`}>`);
  } else if (type.kind === 'enum' || type.kind === 'struct' || type.kind === 'variant') {
    details.push(type.kind);
  }
  const shown = details.filter(Boolean).join(', ');
  return shown ? `${named.name} (${shown})` : named.name;
}
