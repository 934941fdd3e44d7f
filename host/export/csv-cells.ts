import { textCell } from '../../runtime/types/csv.js';
import { unalias, type ConcreteType, type ValueType } from '../../runtime/types/descriptors.js';
import { stringifyJson } from '../../runtime/types/json-text.js';
import { fieldOf, toJson } from '../../runtime/types/to-json.js';
import { isTooLarge } from './leaf-count.js';

/** Puts the leaves of a value into their cells. */
export type Cells = (row: string[], value: unknown) => void;

/** Claims a column for each leaf of a type. What has no fixed leaves, or too many, is JSON in one cell. */
export function cellsOf(named: ValueType, path: string, columnOf: (title: string) => number): Cells {
  const fill = cellsOfPresent(unalias(named), path, columnOf);
  return (row, value) => value === undefined || value === null || fill(row, value);
}

function cellsOfPresent(type: ConcreteType, path: string, columnOf: (title: string) => number): Cells {
  const cell = (title: string, textOf: (value: unknown) => string): Cells => {
    const column = columnOf(title);
    return (row, value) => (row[column] = textOf(value));
  };
  if (type.kind === 'optional' && !isTooLarge(type)) return cellsOf(type.element, path, columnOf);
  if (type.kind === 'sequence' || type.kind === 'optional' || isTooLarge(type)) {
    return cell(path, (value) => textCell(stringifyJson(toJson(type, value))));
  }
  switch (type.kind) {
    case 'struct': {
      const fields = type.fields.map(({ name, type }) => ({ name, fill: cellsOf(type, `${path}.${name}`, columnOf) }));
      return (row, value) => fields.forEach(({ name, fill }) => fill(row, fieldOf(value as object, name)));
    }
    case 'array': {
      const items = Array.from({ length: type.length }, (_, at) => cellsOf(type.element, `${path}[${at}]`, columnOf));
      return (row, value) => items.forEach((fill, at) => fill(row, (value as ArrayLike<unknown>)[at]));
    }
    case 'variant': {
      const fillTag = cell(`${path}.type`, (name) => textCell(name as string));
      const fills = new Map(
        type.alternatives.map(({ name, type }) => [name, cellsOf(type, `${path}.${name}`, columnOf)]),
      );
      return (row, value) => {
        const chosen = value as { type: string; value: unknown };
        fillTag(row, chosen.type);
        fills.get(chosen.type)?.(row, chosen.value);
      };
    }
    default: {
      if (type.kind === 'enum' || type.name === 'string') return cell(path, (value) => textCell(value as string));
      const unit = type.kind === 'quantity' ? type.unit : type.name === 'Duration' ? 'ns' : undefined;
      return cell(unit ? `${path} [${unit}]` : path, (value) =>
        // Readers take -0 for an integer, which has no sign.
        Object.is(value, -0) ? '-0.0' : String(toJson(type, value) as number | string),
      );
    }
  }
}
