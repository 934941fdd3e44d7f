import fc from 'fast-check';
import { isBytes, unalias, type NumberName, type ValueType } from '../../runtime/types/descriptors.js';
import { linkTypes } from '../../runtime/types/link-types.js';
import { INTEGER_RANGES, PRIMITIVES } from '../../runtime/types/primitives.js';
import type { TypeSpec } from '../../runtime/types/specs.js';

const names = (minLength: number) =>
  fc.shuffledSubarray(['a', 'b', 'type', 'value', '__proto__', 'constructor'], { minLength, maxLength: 4 });
const integer = fc.constantFrom(...Object.keys(INTEGER_RANGES));

const { tree } = fc.letrec((tie) => {
  const part = tie('tree');
  const members = (least: number) =>
    names(least).chain((all) => fc.tuple(...all.map((name) => part.map((type) => ({ name, type })))));
  return {
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        { weight: 4, arbitrary: fc.constantFrom(...Object.keys(PRIMITIVES)) },
        fc.tuple(integer, names(1)).map(([storage, all]) => ({
          kind: 'enum',
          storage,
          enumerators: all.map((name, index) => ({ name, key: index * 3 })),
        })),
        fc
          .tuple(fc.constantFrom('u8', 'i32', 'i64', 'u64', 'f32', 'f64'), fc.constantFrom({}, { min: 2, max: 100 }))
          .map(([storage, range]) => ({ kind: 'quantity', storage, unit: 'm', ...range })),
      ),
      members(0).map((fields) => ({ kind: 'struct', fields })),
      members(1).map((alternatives) => ({ kind: 'variant', alternatives })),
      fc.tuple(part, fc.constantFrom({}, { max: 2 })).map(([element, max]) => ({ kind: 'sequence', element, ...max })),
      fc.tuple(part, fc.integer({ min: 1, max: 3 })).map(([element, length]) => ({ kind: 'array', element, length })),
      part.map((element) => ({ kind: 'optional', element })),
      part.map((target) => ({ kind: 'alias', target })),
    ),
  };
});

/** A linked value type of any kind, up to four levels deep. */
export const randomType: fc.Arbitrary<ValueType> = tree.map((root) => {
  const specs = [];
  const member = ({ name, type }) => ({ name, type: declare(type) });
  function declare(node): string {
    if (typeof node === 'string') return node;
    const spec = { ...node };
    for (const key of ['element', 'target']) if (key in node) spec[key] = declare(node[key]);
    for (const key of ['fields', 'alternatives']) if (key in node) spec[key] = node[key].map(member);
    spec.name = `random.T${specs.length}`;
    specs.push(spec);
    return spec.name;
  }
  const name = declare(root);
  return PRIMITIVES[name] ?? linkTypes(specs).get(name);
});

/** The specs of a few structs and variants that contain each other in any way, and of classes that use them. */
export const randomSpecs: fc.Arbitrary<TypeSpec[]> = fc.integer({ min: 1, max: 4 }).chain((count) => {
  const declared = Array.from({ length: count }, (_, index) => `random.T${index}`);
  const element = fc.constantFrom(...declared, 'u8', 'string', 'TimeStamp');
  const ref = fc.oneof(
    element,
    element.map((element) => ({ kind: 'optional', element })),
    element.map((element) => ({ kind: 'array', length: 2, element: { kind: 'sequence', element, max: 3 } })),
  );
  const some = (shape, prefix = '') =>
    names(1).chain((all) =>
      fc.tuple(
        ...all.map((name) => fc.record({ name: fc.constant(prefix + name), ...shape }, { noNullPrototype: true })),
      ),
    );
  const fields = some({ type: ref });
  const value = (name) =>
    fc.oneof(
      fields.map((fields) => ({ kind: 'struct', name, fields })),
      fields.map((alternatives) => ({ kind: 'variant', name, alternatives })),
    );
  const owner = (head, prefix) =>
    fc
      .tuple(
        some({ type: ref, access: fc.constantFrom('static', 'writable'), checked: fc.boolean() }, prefix),
        some({ args: fields, returns: ref, const: fc.boolean() }, prefix),
        some({ args: fields, transport: fc.constant('confirmed') }, prefix),
      )
      .map(([properties, methods, events]) => ({ ...head, properties, methods, events }));
  return fc.tuple(
    owner({ kind: 'class', name: 'random.Child', parent: 'random.Parent', interfaces: ['random.Side'] }, 'next'),
    owner({ kind: 'class', name: 'random.Parent' }, ''),
    owner({ kind: 'interface', name: 'random.Side' }, 'on'),
    ...declared.map(value),
  );
});

/** A value of a type that does not contain itself, with NaN, -0, the extremes and non-BMP text among them. */
export function randomValue(named: ValueType): fc.Arbitrary<unknown> {
  const type = unalias(named);
  switch (type.kind) {
    case 'primitive':
      if (type.name === 'bool') return fc.boolean();
      if (type.name === 'string') return fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.constant('\ufeff😀'));
      return randomNumber(type.name === 'Duration' || type.name === 'TimeStamp' ? 'i64' : type.name);
    case 'enum':
      return fc.constantFrom(...type.enumerators.map(({ name }) => name));
    case 'quantity':
      if (type.min === undefined && type.max === undefined) return randomNumber(type.storage).map(Number);
      return fc.integer({ min: Math.ceil(type.min ?? type.max - 1), max: Math.floor(type.max ?? type.min + 1) });
    case 'optional':
      return fc.option(randomValue(type.element));
    case 'struct':
      return fc
        .tuple(...type.fields.map((field) => randomValue(field.type).map((value) => [field.name, value])))
        .map(Object.fromEntries);
    case 'variant':
      return fc.oneof(
        ...type.alternatives.map((one) => randomValue(one.type).map((value) => ({ type: one.name, value }))),
      );
    default: {
      const [minLength, maxLength] =
        type.kind === 'array' ? [type.length, type.length] : [0, Math.min(4, type.max ?? 4)];
      const items = fc.array(randomValue(type.element), { minLength, maxLength });
      return isBytes(type) ? items.map((bytes) => Uint8Array.from(bytes as number[])) : items;
    }
  }
}

/** A type and one of its values. */
export const randomTypedValue = randomType.chain((type) => randomValue(type).map((value) => ({ type, value })));

function randomNumber(storage: NumberName): fc.Arbitrary<unknown> {
  const edges = fc.constantFrom(NaN, -0, Infinity, -Infinity);
  if (storage === 'f32' || storage === 'f64') return fc.oneof(storage === 'f32' ? fc.float() : fc.double(), edges);
  const [min, max] = INTEGER_RANGES[storage];
  const integers = fc.oneof(fc.bigInt({ min, max }), fc.constantFrom(min, max));
  return storage.endsWith('64') ? integers : integers.map(Number);
}
