import { SenError } from './errors.js';
import { MAX_NESTING } from './limits.js';
import { isIntegerName } from './primitives.js';
import { printable } from './printable.js';
import type { TypeSpec } from './specs.js';

/** A variant's tag has 16 bits. */
const MAX_ALTERNATIVES = 2 ** 16;

/** Gives a checked copy of what was found at `path`. */
type Read = (value: unknown, path: string) => unknown;
type Shape = Readonly<Record<string, Read>>;

function refuse(path: string, what: string): never {
  throw new SenError('invalid-type', `${path}: expected ${what}`);
}

function where(what: string, holds: (value: unknown) => boolean): Read {
  return (value, path) => (holds(value) ? value : refuse(path, what));
}

function oneOf(...choices: unknown[]): Read {
  return where(`one of ${choices.join(', ')}`, (value) => choices.includes(value));
}

function atLeast(least: number): Read {
  return where(`a whole number from ${least}`, (value) => Number.isSafeInteger(value) && (value as number) >= least);
}

function maybe(read: Read): Read {
  return (value, path) => (value === undefined ? value : read(value, path));
}

function listOf(read: Read, most = Infinity): Read {
  return (value, path) => {
    if (!Array.isArray(value)) refuse(path, 'a list');
    if (value.length > most) refuse(path, `at most ${most} items`);
    return value.map((item, index) => read(item, `${path}[${index}]`));
  };
}

function distinct(readList: Read): Read {
  return (value, path) => {
    const items = readList(value, path) as { name: string }[];
    const seen = new Set<string>();
    const repeated = items.find(({ name }) => seen.has(name) || !seen.add(name));
    return repeated ? refuse(path, `"${printable(repeated.name)}" only once`) : items;
  };
}

// Other keys are dropped: a later release can add some, and none of them reaches a descriptor unchecked.
function record(shape: Shape): Read {
  const entries = Object.entries(shape);
  return (value, path) => {
    if (typeof value !== 'object' || value === null) refuse(path, 'an object');
    const copy: Record<string, unknown> = {};
    for (const [key, read] of entries) {
      const member = read(Reflect.get(value, key), `${path}.${key}`);
      if (member !== undefined) copy[key] = member;
    }
    return copy;
  };
}

function byKind(shapes: Readonly<Record<string, Shape>>, common: Shape = {}): Read {
  const kind = oneOf(...Object.keys(shapes));
  const readKind = record({ kind });
  const reads = new Map(Object.entries(shapes).map(([name, shape]) => [name, record({ kind, ...common, ...shape })]));
  return (value, path) => reads.get((readKind(value, path) as { kind: string }).kind)?.(value, path);
}

function isShallow(value: unknown, levels = MAX_NESTING): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return levels > 0 && Object.values(value).every((part) => isShallow(part, levels - 1));
}

const text = where('text', (value) => typeof value === 'string');
const flag = maybe(oneOf(true, false));
const bound = maybe(where('a finite number', Number.isFinite));
const shallow = where(`at most ${MAX_NESTING} levels of nesting`, (value) => isShallow(value));
const isInteger = (value: unknown): boolean => typeof value === 'string' && isIntegerName(value);
const named = { name: text, doc: maybe(text) };

function members(shape: Shape, most?: number): Read {
  return distinct(listOf(record({ ...named, ...shape }), most));
}

// An array of nothing could take no bytes, so that a short message would stand for an endless sequence of them.
function containers(element: Read): Record<string, Shape> {
  return {
    sequence: { element, max: maybe(atLeast(0)) },
    array: { element, length: atLeast(1) },
    optional: { element },
  };
}

const nameOrInline: Read = (value, path) => (typeof value === 'string' ? value : inline(value, path));
const inline = byKind(containers(nameOrInline));
const ref: Read = (value, path) => nameOrInline(shallow(value, path), path);

const field = { type: ref, default: shallow };
const transport = maybe(oneOf('confirmed', 'bestEffort'));
const event = { args: members(field), transport };
const access = maybe(oneOf('static', 'static_no_config', 'writable'));
const classShape = {
  abstract: flag,
  parent: maybe(text),
  interfaces: maybe(listOf(text)),
  properties: maybe(members({ ...field, access, transport, checked: flag, tags: maybe(listOf(text)) })),
  methods: maybe(members({ ...event, returns: maybe(ref), const: flag, local: flag, deferred: flag })),
  events: maybe(members(event)),
};

const spec = byKind(
  {
    ...containers(ref),
    enum: {
      storage: where('an integer type', isInteger),
      enumerators: listOf(record({ ...named, key: where('a whole number', Number.isSafeInteger) })),
    },
    quantity: {
      storage: where('a number type', (value) => isInteger(value) || value === 'f32' || value === 'f64'),
      unit: maybe(text),
      min: bound,
      max: bound,
    },
    alias: { target: ref },
    variant: { alternatives: members(field, MAX_ALTERNATIVES) },
    struct: { parent: maybe(text), fields: members(field) },
    class: classShape,
    interface: classShape,
  },
  { ...named, name: where('a name without "<"', (value) => typeof value === 'string' && /^[^<]+$/.test(value)) },
);

/** Makes specs of JSON from outside, and refuses all that does not have their shape. */
export function readSpecs(json: unknown): TypeSpec[] {
  return distinct(listOf(spec))(json, 'types') as TypeSpec[];
}
