import type { Reflection } from '../../runtime/bus/inspection.js';
import { printable } from '../../runtime/types/printable.js';
import { alignRows, columnWidths, counted, widthOf } from './columns.js';
import { valueLines, valueText, type Look } from './value-text.js';

const NARROWEST_COLUMN = 12;
const collator = (): Intl.Collator => new Intl.Collator('en', { numeric: true });

/** Sorts objects as people do: `c2` before `c10`. */
export function byName(objects: Iterable<Reflection>): Reflection[] {
  const { compare } = collator();
  return [...objects].sort((a, b) => compare(a.object.name, b.object.name));
}

/** An object's path and class, and then each property with its value. With no `width`, each takes one line. */
export function objectLines(path: string, object: Reflection, look: Look, width?: number): string[] {
  const { style } = look;
  const { properties, name: className } = object.type;
  const indent = properties.reduce((most, { name }) => Math.max(most, widthOf(printable(name))), 0) + 4;
  const rows = properties.flatMap(({ name, type }) => {
    const value = object.get(name);
    const lines = width ? valueLines(type, value, look, width - indent) : [valueText(type, value, look)];
    return lines.map((line, row) => (row === 0 ? `  ${printable(name)}` : '').padEnd(indent) + line);
  });
  const heading = `${style.name(printable(path))}  ${style.type(printable(className))}`;
  return [heading, ...(rows.length > 0 ? rows : [style.faint('  no properties')])];
}

/** One table for each class, with a row for each object, cut to `width`. */
export function tableLines(objects: Iterable<Reflection>, look: Look, width: number): string[] {
  const groups = new Map<Reflection['type'], Reflection[]>();
  for (const object of byName(objects)) {
    const group = groups.get(object.type) ?? [];
    groups.set(object.type, group);
    group.push(object);
  }
  if (groups.size === 0) return [look.style.faint('no objects')];
  const cells = { ...look, rounded: width !== Infinity };
  return [...groups].flatMap(([type, group], index) => [
    ...(index ? [''] : []),
    ...classTable(type, group, cells, width),
  ]);
}

function classTable(type: Reflection['type'], objects: Reflection[], look: Look, width: number): string[] {
  const { style } = look;
  const header = ['name', ...type.properties.map(({ name }) => name)].map((name) => style.strong(printable(name)));
  const rows = objects.map((object) => [
    style.name(printable(object.object.name)),
    ...type.properties.map((property) => valueText(property.type, object.get(property.name), look)),
  ]);
  const widths = fitWidths(columnWidths([header, ...rows]), width);
  const rule = widths.map((cells) => style.faint('─'.repeat(cells)));
  const hidden = header.length - widths.length;
  const remark = hidden > 0 ? `; no room for ${counted(hidden, 'more column')}` : '';
  const caption = `${style.type(printable(type.name))}  ${style.faint(counted(objects.length, 'object') + remark)}`;
  return [caption, ...alignRows([header, rule, ...rows], widths)];
}

// Columns that would not fit even when narrow are left out, and then the widest give way.
function fitWidths(wanted: readonly number[], width: number): number[] {
  const total = (widths: readonly number[], most: number): number =>
    widths.reduce((sum, one) => sum + Math.min(one, most) + 2, -2);
  const widths = [...wanted];
  if (total(widths, Infinity) <= width) return widths;
  while (widths.length > 1 && total(widths, NARROWEST_COLUMN) > width) widths.pop();
  let most = width;
  while (most > 1 && total(widths, most) > width) most--;
  return widths.map((one) => Math.min(one, most));
}
