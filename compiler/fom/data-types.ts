import { shortName, type Field } from '../../runtime/types/descriptors.js';
import { isIntegerName } from '../../runtime/types/primitives.js';
import type { TypeRef, TypeSpec } from '../../runtime/types/specs.js';
import { enumSpec } from './enums.js';
import { dataTypeOf, docOf, grouped } from './module.js';
import { claim, memberName, typeName } from './names.js';
import { builtInBehind, builtInFor, isSimple } from './scalars.js';
import type { Declarations, TypeTable } from './type-table.js';
import { unitIn } from './units.js';
import { childrenOf, valueOf, type Element } from './xml.js';

/** A range that ends here or later is a FOM's way to say "any number". */
const UNBOUNDED_FROM = 2 ** 20;

/** Makes the spec of every data type that is declared or used. */
export function addDataTypes(table: TypeTable): void {
  // The map grows while it is walked.
  for (const declarations of table.declared.values()) {
    const [{ element }] = declarations;
    const spec = mergedSpec(declarations, table);
    if (spec) table.add({ ...spec, ...docOf(...declarations.map((it) => it.element)) }, element);
  }
}

function mergedSpec(declarations: Declarations, table: TypeTable): TypeSpec | undefined {
  const [{ element: first, name: written }] = declarations;
  const name = table.nameOf(declarations[0]);
  const refuse = (other: Element) => table.conflict(`the data type "${written}"`, other, first);
  const elements = declarations.map(({ element }) => element).filter((it) => it.tag === first.tag || void refuse(it));
  if (first.tag === 'enumeratedData') return enumSpec(name, elements, table);
  if (first.tag === 'variantRecordData') return variantSpec(name, elements, table);

  const specs = elements.map((element) => wholeSpec(name, element, table));
  const shapes = specs.map((spec) =>
    JSON.stringify(spec, (key, value: unknown) => (key === 'doc' ? undefined : value)),
  );
  elements.filter((_, at) => shapes[at] !== shapes[0]).forEach(refuse);
  return first.tag === 'basicData' && builtInFor(first, table) ? undefined : specs[0];
}

// The kinds that a later module may repeat, but not add to.
function wholeSpec(name: string, element: Element, table: TypeTable): TypeSpec {
  const builtIn = builtInFor(element, table);
  if (builtIn) return { kind: 'alias', name, target: builtIn };
  if (isSimple(element)) return simpleSpec(name, element, table);
  if (element.tag === 'arrayData') return arraySpec(name, element, table);
  if (element.tag === 'basicData') return wideBasicSpec(name, element, table);
  const taken = new Set<string>();
  const fields = childrenOf(element, 'field')
    .filter((field) => dataTypeOf(field) !== '')
    .map((field) => ({
      name: claim(taken, memberName(valueOf(field, 'name'))),
      type: table.typeOf(field),
      ...docOf(field),
    }));
  return { kind: 'struct', name, fields };
}

function simpleSpec(name: string, element: Element, table: TypeTable): TypeSpec {
  const target = table.typeOf(element, 'representation');
  const storage = builtInBehind(dataTypeOf(element, 'representation'), table, 'all');
  const unit = unitIn(valueOf(element, 'units'));
  const isNumber = storage !== undefined && (isIntegerName(storage) || storage === 'f32' || storage === 'f64');
  return unit && isNumber ? { kind: 'quantity', name, storage, unit } : { kind: 'alias', name, target };
}

// No number has more than 64 bits, so such data stays bytes.
function wideBasicSpec(name: string, element: Element, table: TypeTable): TypeSpec {
  const size = valueOf(element, 'size');
  const max = Math.ceil(Number.parseInt(size) / 8);
  if (!(max > 0)) table.report(element, 'size', `expected a size in bits, got "${size}"`);
  return { kind: 'sequence', name, element: 'u8', ...(max < UNBOUNDED_FROM && { max }) };
}

// Each further dimension is a sequence inside the one before.
function arraySpec(name: string, element: Element, table: TypeTable): TypeSpec {
  const cardinality = valueOf(element, 'cardinality');
  const [outer, ...inner] = cardinality.split(',').map(boundIn);
  if (!outer || inner.includes(undefined)) {
    table.report(element, 'cardinality', `expected a cardinality such as 3, [1..8] or Dynamic, got "${cardinality}"`);
  }
  const held = inner.reduceRight<TypeRef>(
    (element, bound) => ({ kind: 'sequence', element, ...bound }),
    table.typeOf(element),
  );
  return { kind: 'sequence', name, element: held, ...outer };
}

function boundIn(dimension: string): { max?: number } | undefined {
  const text = dimension.replace(/\s/g, '');
  if (/^\d{1,9}$/.test(text)) return { max: Number(text) };
  const [range, top] = /^[[(]?\d+\.\.(?:(\d+)|\*|n|dynamic)[\])]?$|^(?:dynamic|\d*)$/i.exec(text) ?? [];
  if (range === undefined) return undefined;
  return Number(top) < UNBOUNDED_FROM ? { max: Number(top) } : {};
}

function variantSpec(name: string, elements: readonly Element[], table: TypeTable): TypeSpec {
  const written = elements.flatMap((element) => childrenOf(element, 'alternative'));
  const typeIn = (element: Element) => (dataTypeOf(element) === '' ? undefined : table.typeOf(element));
  const labelOf = (element: Element) => dataTypeOf(element, 'name') || valueOf(element, 'enumerator');
  const keyOf = (element: Element) => valueOf(element, 'enumerator').replace(/\s/g, '') || labelOf(element);
  const distinct = [...grouped(written, keyOf).values()].map(([first, ...others]) => {
    for (const other of others.filter((other) => typeIn(other) !== typeIn(first))) {
      table.conflict(`the alternative for "${keyOf(other)}" of ${name}`, other, first, 'dataType');
    }
    return { element: first, type: typeIn(first) };
  });
  // A variant that no module has filled yet has nothing to choose from.
  if (distinct.length === 0) return { kind: 'struct', name, fields: [] };

  const sharers = grouped(distinct, ({ type }) => shortName(type ?? ''));
  const taken = new Set([...sharers].flatMap(([tag, holders]) => (holders.length === 1 ? [tag] : [])));
  const alternatives = distinct.map(({ element, type }): Field<TypeRef> => {
    const isAlone = type !== undefined && sharers.get(shortName(type))!.length === 1;
    const tag = isAlone ? shortName(type) : claim(taken, typeName(labelOf(element)));
    return { name: tag, type: type ?? table.noData(), ...docOf(element) };
  });
  return { kind: 'variant', name, alternatives };
}
