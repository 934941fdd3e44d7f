import { coreOf, type ClassType, type ConcreteType, type Field } from '../../../../runtime/types/descriptors.js';
import { memoize } from '../../../../runtime/types/memoize.js';
import { compareNames, type Item, type ItemList } from './catalog.js';
import { unitOf, valueText } from './format.js';
import { isNumeric, readPath, type Path } from './paths.js';

/** A column of the table: a property, or a field of a small struct. */
export interface Column {
  readonly key: string;
  readonly path: Path;
  readonly numeric: boolean;
  /** Empty if each cell shows its own. */
  readonly unit: string;
  readonly doc: string | undefined;
  readonly width: number;
}

const MOST_SPREAD_FIELDS = 4;
const DEEPEST_SPREAD = 2;
const LETTER_WIDTH = 7;

const columnsOfClass = memoize((type: ClassType) => type.properties.flatMap((property) => spread(property, [])));

/** The columns of all classes in a result, those of the most numerous first. */
export function columnsOf({ byType }: ItemList): Column[] {
  const types = [...byType].sort(([a, some], [b, others]) => others.size - some.size || compareNames(a.name, b.name));
  const columns = new Map<string, Column>();
  for (const column of types.flatMap(([type]) => columnsOfClass(type))) {
    const known = columns.get(column.key) ?? column;
    columns.set(column.key, known.unit === column.unit ? known : { ...known, unit: '' });
  }
  return [...columns.values()];
}

/** Sorts by the present values. Objects that have none come last, and equal ones keep their order. */
export function sortedBy(items: readonly Item[], keyOf: (item: Item) => SortKey, descending: boolean): Item[] {
  const sign = descending ? -1 : 1;
  const keyed = items.map((item) => ({ item, key: keyOf(item) }));
  keyed.sort(({ key: a }, { key: b }) => {
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
    if (typeof a === 'string' || typeof b === 'string') return sign * compareNames(String(a), String(b));
    return a < b ? -sign : a > b ? sign : 0;
  });
  return keyed.map(({ item }) => item);
}

type SortKey = number | bigint | string | undefined;

/** What an object is sorted by in a column. */
export function sortKeyOf(item: Item, { path }: Column): SortKey {
  const part = readPath(item, path);
  if (!part || part.value === null || Number.isNaN(part.value)) return undefined;
  return typeof part.value === 'number' || typeof part.value === 'bigint' ? part.value : valueText(part, 40);
}

function spread(field: Field, parent: Path): Column[] {
  const type = coreOf(field.type);
  const path = [...parent, field.name];
  const fields = type.kind === 'struct' && parent.length < DEEPEST_SPREAD ? type.fields : [];
  if (fields.length > 0 && fields.length <= MOST_SPREAD_FIELDS) return fields.flatMap((inner) => spread(inner, path));
  const unit = type.kind === 'quantity' ? unitOf(type) : '';
  const title = Math.max(field.name.length + unit.length, parent.join('.').length);
  const width = Math.max(widthOf(type), title * LETTER_WIDTH + 36);
  return [{ key: `.${path.join('.')}`, path, numeric: isNumeric(type), unit, doc: field.doc, width }];
}

function widthOf(type: ConcreteType): number {
  if (type.kind === 'enum')
    return (
      40 +
      LETTER_WIDTH *
        Math.min(
          24,
          type.enumerators.reduce((most, { name }) => Math.max(most, name.length), 0),
        )
    );
  if (isNumeric(type)) return /64|Duration/.test(type.kind === 'quantity' ? type.storage : type.name) ? 104 : 88;
  return (
    new Map([
      ['bool', 72],
      ['string', 150],
      ['TimeStamp', 190],
    ]).get(type.name) ?? 260
  );
}
