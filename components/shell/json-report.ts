import type { Reflection } from '../../runtime/bus/inspection.js';
import type { Field, Json } from '../../runtime/types/descriptors.js';
import { stringifyJson } from '../../runtime/types/json-text.js';
import { printable } from '../../runtime/types/printable.js';
import { formatTimeStamp } from '../../runtime/types/time-text.js';
import { toJson } from '../../runtime/types/to-json.js';
import type { Happening, Report } from './happenings.js';

/** One line of JSON. What JSON itself leaves raw and a terminal would obey is escaped too. */
export function jsonLine(json: Json): string {
  return printable(stringifyJson(json));
}

/** A line of JSON for each object. When `watching`, every line also has a `kind` and a `time`. */
export function jsonReport(watching: boolean): Report {
  const happening = (what: Happening, bus: string): string =>
    jsonLine({ kind: what.kind, time: formatTimeStamp(what.time), ...objectJson(what.object, bus), ...detailOf(what) });
  const present = (object: Reflection, bus: string): string =>
    watching
      ? happening({ kind: 'added', object, time: object.object.lastCommitTime, properties: [] }, bus)
      : jsonLine(objectJson(object, bus));
  return { objects: (objects, bus) => objects.map((object) => present(object, bus)), happening };
}

function objectJson(reflection: Reflection, bus: string): Record<string, Json> {
  const { name, id, className } = reflection.object;
  const properties = fieldsJson(reflection.type.properties, (field) => reflection.get(field.name));
  return { name, id, className, bus, properties };
}

function detailOf(what: Happening): Record<string, Json> {
  if (what.kind === 'event')
    return { event: what.event.name, args: fieldsJson(what.event.args, (_, at) => what.args[at]) };
  return what.kind === 'changed' ? { changed: what.properties.map(({ name }) => name) } : {};
}

/** Properties or arguments by name, in the JSON form. */
export function fieldsJson(fields: readonly Field[], read: (field: Field, index: number) => unknown): Json {
  return Object.fromEntries(fields.map((field, index) => [field.name, toJson(field.type, read(field, index))]));
}
