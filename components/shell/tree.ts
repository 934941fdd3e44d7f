import type { Reflection } from '../../runtime/bus/inspection.js';
import { printable } from '../../runtime/types/printable.js';
import { alignRows, counted } from './columns.js';
import { byName } from './object-text.js';
import type { Style } from './style.js';

/** A bus for `ls`. One that is not open has no `objects`. */
export interface ListedBus {
  readonly name: string;
  readonly served: boolean;
  readonly objects: readonly Reflection[] | undefined;
}

/** Sessions, their buses and their objects as a tree, with at most `most` objects for each bus. */
export function treeLines(buses: readonly ListedBus[], style: Style, most: number): string[] {
  const rows: string[][] = [];
  const sessionOf = (bus: ListedBus | undefined): string | undefined => bus?.name.split('.')[0];
  const branch = (last: boolean): string => (last ? '└─ ' : '├─ ');
  buses.forEach((bus, index) => {
    const session = sessionOf(bus) ?? '';
    if (session !== sessionOf(buses[index - 1])) rows.push([style.strong(printable(session))]);
    const last = session !== sessionOf(buses[index + 1]);
    const name = style.strong(printable(bus.name.slice(session.length + 1)));
    rows.push([style.faint(branch(last)) + name, style.faint(stateOf(bus))]);
    const objects = byName(bus.objects ?? []);
    const leaves = objects
      .slice(0, most)
      .map(({ object, type }) => [style.name(printable(object.name)), style.type(printable(type.name))]);
    if (objects.length > most) {
      leaves.push(['…', style.faint(`${counted(objects.length - most, 'more object')}: ls ${printable(bus.name)}`)]);
    }
    leaves.forEach(([label = '', remark = ''], at) => {
      rows.push([style.faint((last ? '   ' : '│  ') + branch(at === leaves.length - 1)) + label, remark]);
    });
  });
  return alignRows(rows);
}

function stateOf({ served, objects }: ListedBus): string {
  if (!served) return 'nobody serves it now';
  if (!objects) return 'not open';
  return objects.length === 0 ? 'no objects' : '';
}
