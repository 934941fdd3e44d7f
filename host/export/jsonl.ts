import type { Writable } from 'node:stream';
import { fieldsJson, jsonLine } from '../../components/shell/json-report.js';
import { formatTimeStamp } from '../../runtime/types/time-text.js';
import { textExporter, type Exporter } from './output.js';
import type { ExportRecord } from './select-records.js';

/** A line of JSON for each record, with its values in the JSON form. */
export function jsonlExporter(stream: Writable): Exporter {
  return textExporter(stream, '', lineOf);
}

function lineOf({ kind, time, commitTime, object, values, event, args }: ExportRecord): string {
  const { name, id, number, type, bus } = object;
  const given = type.properties.filter((property) => values && Object.hasOwn(values, property.name));
  return `${jsonLine({
    kind,
    time: formatTimeStamp(time),
    commitTime: formatTimeStamp(commitTime),
    name,
    id,
    number,
    className: type.name,
    bus,
    ...(values && { properties: fieldsJson(given, (property) => values[property.name]) }),
    ...(event && { event: event.name, args: fieldsJson(event.args, (_, at) => args?.[at]) }),
  })}\n`;
}
