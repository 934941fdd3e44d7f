import { unalias, type Field, type Json, type ValueType } from '../../runtime/types/descriptors.js';
import { stringifyJson } from '../../runtime/types/json-text.js';
import { memoize } from '../../runtime/types/memoize.js';
import { fieldOf, toJson } from '../../runtime/types/to-json.js';
import { isTooLarge } from './leaf-count.js';

/**
 * A type as plotting tools want it: every number is a JSON number, and the schema has one `type` for each value and
 * no references. What is absent or not finite is left out, and is `null` in a list.
 */
export interface PlotForm {
  readonly schema: Readonly<Record<string, Json>>;
  readonly convert: (value: unknown) => unknown;
}

/** The form of an object with these members. */
export function objectForm(fields: readonly Field[]): PlotForm {
  const forms = fields.map((field) => ({ ...field, ...plotForm(field.type) }));
  const described = ({ doc, schema }: (typeof forms)[number]): Json => {
    const description = [doc, schema.description as string | undefined].filter(Boolean).join(' ');
    return description ? { ...schema, description } : schema;
  };
  return {
    schema: { type: 'object', properties: Object.fromEntries(forms.map((form) => [form.name, described(form)])) },
    convert: (value) =>
      Object.fromEntries(
        forms.map(({ name, convert }) => {
          const field = fieldOf(value as object, name);
          return [name, field === undefined || field === null ? undefined : convert(field)];
        }),
      ),
  };
}

const plotForm: (type: ValueType) => PlotForm = memoize((named: ValueType): PlotForm => {
  const type = unalias(named);
  if (isTooLarge(type) && (type.kind === 'struct' || type.kind === 'variant' || containsOnlyItself(type))) {
    return { schema: { type: 'string' }, convert: (value) => stringifyJson(toJson(type, value)) };
  }
  switch (type.kind) {
    case 'struct':
      return objectForm(type.fields);
    case 'variant': {
      const { schema, convert } = objectForm(type.alternatives);
      return {
        schema: { ...schema, properties: { type: { type: 'string' }, ...(schema.properties as object) } },
        convert: (value) => {
          const chosen = value as { type: string; value: unknown };
          return { type: chosen.type, ...(convert({ [chosen.type]: chosen.value }) as object) };
        },
      };
    }
    case 'optional':
      return plotForm(type.element);
    case 'sequence':
    case 'array':
      return listForm(type.element);
    case 'enum':
      return { schema: { type: 'string' }, convert: (name) => name };
    default:
      return scalarForm(type, type.kind === 'quantity' ? type.storage : type.name);
  }
});

/** Whether lists and optionals lead from a type back to itself, with no struct or variant between. */
function containsOnlyItself(type: ValueType): boolean {
  const seen = new Set<ValueType>();
  for (let inner = unalias(type); 'element' in inner; inner = unalias(inner.element)) {
    if (seen.has(inner)) return true;
    seen.add(inner);
  }
  return false;
}

// A list of lists becomes a list of objects, as Foxglove's message types cannot have the first.
function listForm(element: ValueType): PlotForm {
  const inner = plotForm(element);
  const isNested = inner.schema.type === 'array';
  const { schema, convert } = isNested ? objectForm([{ name: 'items', type: element }]) : inner;
  const itemOf = (item: unknown): unknown =>
    isNested ? convert({ items: item }) : item === null ? null : convert(item);
  return {
    schema: { type: 'array', items: schema },
    convert: (list) => Array.from(list as ArrayLike<unknown>, itemOf),
  };
}

function scalarForm(type: ValueType, storage: string): PlotForm {
  if (storage === 'bool') return { schema: { type: 'boolean' }, convert: (value) => value };
  if (storage === 'string') return { schema: { type: 'string' }, convert: (value) => value };
  const unit = type.kind === 'quantity' ? type.unit : storage === 'Duration' || storage === 'TimeStamp' ? 'ns' : '';
  return {
    schema: { type: 'number', ...(unit && { description: `[${unit}]` }) },
    convert: (value) =>
      typeof value === 'bigint' ? value : Number.isFinite(value) ? Number(toJson(type, value)) : undefined,
  };
}
