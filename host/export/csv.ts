import type { Writable } from 'node:stream';
import { textCell } from '../../runtime/types/csv.js';
import { shortName, type ClassEvent, type ClassType } from '../../runtime/types/descriptors.js';
import { printable } from '../../runtime/types/printable.js';
import { formatTimeStamp } from '../../runtime/types/time-text.js';
import { fieldOf } from '../../runtime/types/to-json.js';
import { cellsOf, type Cells } from './csv-cells.js';
import { textExporter, type Exporter } from './output.js';
import type { ExportRecord } from './select-records.js';

const FIRST_COLUMNS = ['time', 'elapsed [s]', 'bus', 'object', 'class', 'entry', 'event', 'commitTime'];

interface ClassCells {
  readonly properties: readonly (readonly [name: string, cells: Cells])[];
  readonly events: ReadonlyMap<ClassEvent, readonly Cells[]>;
}

/** One table, with a row for each record that has all properties of its object. Classes share equal titles. */
export function csvExporter(stream: Writable, classes: readonly ClassType[], firstTime: bigint): Exporter {
  const columns = new Map(FIRST_COLUMNS.map((title, index) => [title, index]));
  const cells = new Map(classes.map((type) => [type, classCells(type, columns)]));
  const isTerminal = (stream as { isTTY?: boolean }).isTTY;
  const lineOf = (row: string[]): string => `${isTerminal ? printable(row.join(',')) : row.join(',')}\r\n`;
  let times = { time: firstTime - 1n, cells: ['', ''] };

  const rowOf = ({ kind, time, commitTime, object, state, event, args }: ExportRecord): string => {
    if (time !== times.time) times = { time, cells: [formatTimeStamp(time), String(Number(time - firstTime) / 1e9)] };
    const { properties, events } = cells.get(object.type) as ClassCells;
    const names = [object.bus, object.name, object.type.name].map(textCell);
    const committed = commitTime === time ? (times.cells[0] as string) : formatTimeStamp(commitTime);
    const row = [...times.cells, ...names, kind, event ? textCell(event.name) : '', committed];
    row.length = columns.size;
    for (const [name, fill] of properties) fill(row, fieldOf(state, name));
    if (event) events.get(event)?.forEach((fill, at) => fill(row, args?.[at]));
    return lineOf(row);
  };
  const titles = [...columns.keys()].map((title) => (/^\w[\w .[\]]*$/.test(title) ? title : textCell(title)));
  return textExporter(stream, lineOf(titles), rowOf);
}

function classCells(type: ClassType, columns: Map<string, number>): ClassCells {
  const columnOf = (wanted: string): number => {
    const title = FIRST_COLUMNS.includes(wanted) ? `${shortName(type.name)}.${wanted}` : wanted;
    if (!columns.has(title)) columns.set(title, columns.size);
    return columns.get(title) as number;
  };
  const argsOf = ({ name, args }: ClassEvent): Cells[] =>
    args.map((arg) => cellsOf(arg.type, `${name}.${arg.name}`, columnOf));
  return {
    properties: type.properties.map(({ name, type }) => [name, cellsOf(type, name, columnOf)]),
    events: new Map(type.events.map((event) => [event, argsOf(event)])),
  };
}
