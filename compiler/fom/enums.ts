import type { Enumerator, IntegerName } from '../../runtime/types/descriptors.js';
import { INTEGER_RANGES, isIntegerName } from '../../runtime/types/primitives.js';
import type { TypeSpec } from '../../runtime/types/specs.js';
import { dataTypeOf, docOf } from './module.js';
import { claim, memberName } from './names.js';
import { builtInBehind } from './scalars.js';
import type { TypeTable } from './type-table.js';
import { childrenOf, valueOf, type Element } from './xml.js';

const WIDER: readonly IntegerName[] = ['i16', 'i32', 'i64'];
const MOST_IN_RANGE = 1024;

/** One enum of all the enumerators that the modules give it. */
export function enumSpec(name: string, elements: readonly Element[], table: TypeTable): TypeSpec {
  const enumerators: Enumerator[] = [];
  const taken = new Set<string>();
  const byKey = new Map<number, Element>();
  const byName = new Map<string, Element>();
  for (const enumerator of elements.flatMap((element) => childrenOf(element, 'enumerator'))) {
    const written = valueOf(enumerator, 'name');
    for (const key of keysOf(enumerator, table)) {
      const rival = byKey.get(key) ?? byName.get(written);
      if (byKey.has(key) && valueOf(rival!, 'name') === written) continue;
      // One module may repeat a name or a number. Between modules, that is a disagreement.
      if (rival && rival.file !== enumerator.file) {
        table.conflict(`the enumerator "${written}" = ${key} of ${name}`, enumerator, rival);
        continue;
      }
      enumerators.push({ name: claim(taken, memberName(written)), key, ...docOf(enumerator) });
      if (!byKey.has(key)) byKey.set(key, enumerator);
      if (!byName.has(written)) byName.set(written, enumerator);
    }
  }
  const holdsAll = (storage: IntegerName): boolean => {
    const [least, most] = INTEGER_RANGES[storage];
    return enumerators.every(({ key }) => key >= least && key <= most);
  };
  const storage = [storageOf(name, elements, table), ...WIDER].find(holdsAll)!;
  // An enum that no module has filled yet could have no value.
  if (enumerators.length === 0) return { kind: 'alias', name, target: storage };
  return { kind: 'enum', name, storage, enumerators };
}

function storageOf(name: string, elements: readonly Element[], table: TypeTable): IntegerName {
  const stated = elements.filter((element) => dataTypeOf(element, 'representation') !== '');
  const storages = stated.map((element) => {
    const type = table.typeOf(element, 'representation');
    return builtInBehind(dataTypeOf(element, 'representation'), table, 'all') ?? type;
  });
  const [storage = 'i32'] = storages;
  const other = stated.find((_, at) => storages[at] !== storage);
  if (other) table.conflict(`the representation of ${name}`, other, stated[0]!, 'representation');
  return isIntegerName(storage) ? storage : 'i32';
}

function keysOf(enumerator: Element, table: TypeTable): number[] {
  const key = 'values' in enumerator.attributes ? 'values' : 'value';
  const texts = [enumerator.attributes[key] ?? [], childrenOf(enumerator, key).map(({ text }) => text)].flat();
  const keys = texts.join(',').split(',').flatMap(numbersIn);
  if (keys.every(Number.isSafeInteger)) return keys;
  const got = texts.join(',').trim();
  table.report(
    enumerator,
    key,
    `expected a whole number below 2^53, or a range of at most ${MOST_IN_RANGE}, got "${got}"`,
  );
  return [];
}

function numbersIn(text: string): number[] {
  const [, from, to] = /^[[(]?([^.]+)\.\.([^\])]+)[\])]?$/.exec(text.trim()) ?? [];
  if (from === undefined || to === undefined) return [numberIn(text)];
  const [first, length] = [numberIn(from), numberIn(to) - numberIn(from) + 1];
  return length >= 1 && length <= MOST_IN_RANGE ? Array.from({ length }, (_, at) => first + at) : [NaN];
}

// A leading zero does not mean octal.
function numberIn(text: string): number {
  const [, sign, digits] = /^([+-]?)(0x[\da-f]+|\d+)$/i.exec(text.trim()) ?? [];
  return sign === '-' ? 0 - Number(digits) : Number(digits);
}
