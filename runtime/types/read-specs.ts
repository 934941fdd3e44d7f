import { SenError } from './errors.js';
import { MAX_NESTING } from './limits.js';
import { isIntegerName } from './primitives.js';
import type { TypeSpec } from './specs.js';

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === 'string';
const number: Check = (value) => typeof value === 'number';
const count: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const integerName: Check = (value) => typeof value === 'string' && isIntegerName(value);
const declaredName: Check = (value) => typeof value === 'string' && value !== '' && !value.includes('<');

function maybe(check: Check): Check {
  return (value) => value === undefined || check(value);
}

function listOf(check: Check): Check {
  return (value) => Array.isArray(value) && value.every((item) => check(item));
}

// Keys that are not listed pass, so that a later release can add some.
function record(keys: Readonly<Record<string, Check>>): Check {
  return (value) =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries(keys).every(([key, is]) => is(Reflect.get(value, key)));
}

function named(keys: Readonly<Record<string, Check>>): Check {
  return record({ name: text, doc: maybe(text), ...keys });
}

const INLINE: ReadonlyMap<unknown, Check> = new Map([
  ['sequence', record({ max: maybe(count) })],
  ['array', record({ length: count })],
  ['optional', record({})],
]);

const ref: Check = (value) => {
  for (let depth = 0; depth <= MAX_NESTING && typeof value === 'object' && value !== null; depth++) {
    if (!INLINE.get(Reflect.get(value, 'kind'))?.(value)) return false;
    value = Reflect.get(value, 'element');
  }
  return text(value);
};

const fields = listOf(named({ type: ref, args: (value) => value === undefined, tags: maybe(listOf(text)) }));
const members = maybe(listOf(named({ args: fields, returns: maybe(ref), type: (value) => value === undefined })));
const classSpec = record({
  parent: maybe(text),
  interfaces: maybe(listOf(text)),
  properties: maybe(fields),
  methods: members,
  events: members,
});

const KINDS: ReadonlyMap<unknown, Check> = new Map([
  ['enum', record({ storage: integerName, enumerators: listOf(named({ key: Number.isSafeInteger })) })],
  [
    'quantity',
    record({
      storage: (value) => integerName(value) || value === 'f32' || value === 'f64',
      unit: maybe(text),
      min: maybe(number),
      max: maybe(number),
    }),
  ],
  ['sequence', ref],
  ['array', ref],
  ['optional', ref],
  ['alias', record({ target: ref })],
  ['variant', record({ alternatives: fields })],
  ['struct', record({ parent: maybe(text), fields })],
  ['class', classSpec],
  ['interface', classSpec],
]);

/** Checks that JSON from outside has the shape of specs, before codecs are made from it. */
export function readSpecs(json: unknown): TypeSpec[] {
  if (!Array.isArray(json)) throw new SenError('invalid-type', 'expected a list of types');
  json.forEach((spec: unknown, index) => {
    const isSpec = named({ name: declaredName })(spec) && KINDS.get((spec as TypeSpec).kind)?.(spec);
    if (!isSpec) throw new SenError('invalid-type', `type ${index} of the list is malformed`);
  });
  return json as TypeSpec[];
}
