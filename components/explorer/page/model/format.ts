import { isBytes, type ConcreteType, type Field } from '../../../../runtime/types/descriptors.js';
import { printable } from '../../../../runtime/types/printable.js';
import { formatTimeStamp } from '../../../../runtime/types/time-text.js';
import { partOf, secondsOf, typed, type Choice, type Typed } from './paths.js';

const LONGEST_TEXT = 300;

const SYMBOLS = new Map(
  Object.entries({
    deg: '°',
    degC: '°C',
    degF: '°F',
    k: 'K',
    hz: 'Hz',
    pa: 'Pa',
    hpa: 'hPa',
    kpa: 'kPa',
    nw: 'N',
    kph: 'km/h',
    us: 'µs',
    um: 'µm',
  }),
);

/** The unit of a type's numbers as people write it, such as `m/s²`, or nothing. */
export function unitOf(type: ConcreteType): string {
  if (type.kind !== 'quantity') return type.name === 'Duration' ? 's' : '';
  const parts = (type.unit ?? '').replace('_sq', '²').replace(/m3$/, 'm³').split('_per_');
  return parts.map((part) => SYMBOLS.get(part) ?? part).join('/');
}

/** About six digits. A fraction keeps its zeros, so that a changing number keeps its width. */
export function numberText(value: number, digits = 6): string {
  const size = Math.abs(value);
  if (!Number.isFinite(value)) return String(value);
  if (size >= 1e15 || (size < 1e-4 && size > 0)) return value.toExponential(3);
  if (Number.isInteger(value)) return Object.is(value, -0) ? '-0' : String(value);
  const whole = size < 1 ? 1 : Math.floor(Math.log10(size)) + 1;
  const fixed = value.toFixed(Math.max(1, digits - whole));
  const short = String(Number(fixed));
  return Number(fixed) === value || Math.fround(Number(fixed)) === value ? (short.length <= 5 ? short : fixed) : fixed;
}

/** A count, with its thousands set apart. */
export function countText(count: number | bigint, noun?: string): string {
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ',');
  return noun ? `${digits} ${noun}${Number(count) === 1 ? '' : 's'}` : digits;
}

/** A duration in the unit that suits it, as its number and that unit. */
export function durationParts(seconds: number): [string, string] {
  const size = Math.abs(seconds);
  const [factor, unit] =
    size >= 1 || size === 0 ? [1, 's'] : size >= 1e-3 ? [1e3, 'ms'] : size >= 1e-6 ? [1e6, 'µs'] : [1e9, 'ns'];
  return [numberText(Number((seconds * factor).toPrecision(12)), 3), unit];
}

/** A number of bytes, with three digits. */
export function bytesText(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${power === 0 ? Math.round(bytes) : (bytes / 1000 ** power).toPrecision(3)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** The time of day in UTC, from seconds since 1970. */
export function clockText(seconds: number, decimals = 3): string {
  return new Date(Math.round(seconds * 1000)).toISOString().slice(11, decimals > 0 ? 20 + decimals : 19);
}

/** A number or other scalar, and its unit. Anything else is all in the first part. */
export function textParts(part: Typed): [text: string, unit: string] {
  const { type, value } = part;
  if (type.name === 'Duration') return durationParts(secondsOf(value as bigint));
  if (typeof value !== 'number') return [bodyText(part, LONGEST_TEXT), ''];
  // A millionth of a degree of latitude is still a tenth of a metre.
  const isFine = type.kind === 'quantity' && type.unit === 'deg' && type.storage === 'f64';
  return [numberText(value, isFine ? 7 : 5), unitOf(type)];
}

/** A value on one line, with its units, cut short if it is long. */
export function valueText(part: Typed, room = LONGEST_TEXT): string {
  if (typeof part.value !== 'number' && part.type.name !== 'Duration') return bodyText(part, room);
  const [text, unit] = textParts(part);
  return unit === '' || unit === '°' ? text + unit : `${text} ${unit}`;
}

/** `name: value, ...` for the arguments of an event. */
export function argumentsText(fields: readonly Field[], values: readonly unknown[]): string {
  return joined(fields.length, LONGEST_TEXT, (index, room) => {
    const { name, type } = fields[index] as Field;
    return `${name}: ${valueText(typed(type, values[index]), room)}`;
  });
}

function bodyText(part: Typed, room: number): string {
  const { type, value } = part;
  const inner = (step: string | number, left: number): string => valueText(partOf(part, step) as Typed, left);
  switch (type.kind) {
    case 'optional':
      return 'none';
    case 'struct':
      return `{${joined(type.fields.length, room - 2, (index, left) => {
        const { name } = type.fields[index] as Field;
        return `${name}: ${inner(name, left)}`;
      })}}`;
    case 'variant':
      return `${(value as Choice).type} ${inner((value as Choice).type, room - 2)}`;
    case 'sequence':
    case 'array': {
      const { length } = value as ArrayLike<unknown>;
      return isBytes(type) && length > 16 ? countText(length, 'byte') : `[${joined(length, room - 2, inner)}]`;
    }
    default: {
      if (type.name === 'TimeStamp')
        return formatTimeStamp(value as bigint)
          .slice(0, 23)
          .replace('T', ' ');
      const text = String(value);
      return printable(
        text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).replace(/\p{Surrogate}$/u, '')}…` : text,
      );
    }
  }
}

function joined(count: number, room: number, textAt: (index: number, room: number) => string): string {
  let text = '';
  for (let index = 0; index < count; index++) {
    if (index > 0) text += ', ';
    if (text.length >= room) return `${text}…`;
    text += textAt(index, room - text.length);
  }
  return text;
}

/** The test of whether a text has each word of a search, in any letter case. An empty search has none. */
export function searchFor(search: string): ((text: string) => boolean) | undefined {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return words.length === 0 ? undefined : (text) => words.every((word) => text.toLowerCase().includes(word));
}
