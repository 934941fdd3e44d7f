import { isBytes, unalias, type Field, type ValueType } from '../../runtime/types/descriptors.js';
import { printable } from '../../runtime/types/printable.js';
import { formatDuration, formatTimeStamp } from '../../runtime/types/time-text.js';
import { widthOf } from './columns.js';
import type { Style } from './style.js';

/** How values are written for people. */
export interface Look {
  readonly style: Style;
  readonly timeStyle?: 'timestampUTC' | 'timestampLocal';
  readonly bufferStyle?: 'size' | 'hexdump';
  /** Rounds fractions to about seven digits, for tables and live views. */
  readonly rounded?: boolean;
}

type Fields = Readonly<Record<string, unknown>>;

const BYTES_PER_ROW = 16;

/** A value on one line, with its units. */
export function valueText(declared: ValueType, value: unknown, look: Look): string {
  const type = unalias(declared);
  const { style } = look;
  switch (type.kind) {
    case 'primitive':
      if (type.name === 'string') return style.text(printable(JSON.stringify(value)));
      if (type.name === 'bool') return style.choice(String(value));
      if (type.name === 'Duration') return style.number(formatDuration(value as bigint));
      if (type.name === 'TimeStamp') return style.number(timeText(value as bigint, look));
      return style.number(numberText(type.name, value, look));
    case 'quantity':
      return style.number(numberText(type.storage, value, look)) + (type.unit ? ` ${printable(type.unit)}` : '');
    case 'enum':
      return style.choice(printable(String(value)));
    case 'optional':
      return value === null ? style.faint('null') : valueText(type.element, value, look);
    case 'struct':
      return `{${fieldsText(type.fields, (field) => (value as Fields)[field.name], look)}}`;
    case 'variant': {
      const chosen = alternativeOf(type.alternatives, value);
      return `${style.choice(printable(chosen.name))} ${valueText(chosen.type, (value as Fields).value, look)}`;
    }
    default:
      if (isBytes(type)) return bytesText(value as Uint8Array, look);
      return `[${(value as unknown[]).map((item) => valueText(type.element, item, look)).join(', ')}]`;
  }
}

/** `x: 1, y: 2`, for the fields of a struct or the arguments of an event. */
export function fieldsText(
  fields: readonly Field[],
  read: (field: Field, index: number) => unknown,
  look: Look,
): string {
  const text = (field: Field, index: number): string => valueText(field.type, read(field, index), look);
  return fields.map((field, index) => `${printable(field.name)}: ${text(field, index)}`).join(', ');
}

/** A whole value: on one line if that fits into `width`, and else with a line for each part. */
export function valueLines(declared: ValueType, value: unknown, look: Look, width: number): string[] {
  const type = unalias(declared);
  const line = valueText(type, value, look);
  if (isBytes(type)) {
    const bytes = value as Uint8Array;
    return look.bufferStyle === 'size' || bytes.length <= BYTES_PER_ROW ? [line] : hexdump(bytes, look);
  }
  if (value === null || widthOf(line) <= width) return [line];
  const part = (label: string, partType: ValueType, item: unknown): string[] =>
    valueLines(partType, item, look, width - 2 - label.length).map((text, row) => `  ${row ? '' : label}${text}`);
  switch (type.kind) {
    case 'optional':
      return valueLines(type.element, value, look, width);
    case 'struct':
      return [
        '{',
        ...type.fields.flatMap((f) => part(`${printable(f.name)}: `, f.type, (value as Fields)[f.name])),
        '}',
      ];
    case 'variant': {
      const chosen = alternativeOf(type.alternatives, value);
      const [first, ...others] = valueLines(chosen.type, (value as Fields).value, look, width - chosen.name.length - 1);
      return [`${look.style.choice(printable(chosen.name))} ${first}`, ...others];
    }
    case 'sequence':
    case 'array':
      return ['[', ...(value as unknown[]).flatMap((item) => part('', type.element, item)), ']'];
    default:
      return [line];
  }
}

/** A time in RFC 3339, in UTC or with this machine's offset. */
export function timeText(time: bigint, { timeStyle }: Look): string {
  if (timeStyle !== 'timestampLocal') return formatTimeStamp(time);
  const minutes = -Math.round(new Date(Number(time / 1_000_000n)).getTimezoneOffset());
  const two = (number: number): string => String(Math.floor(number)).padStart(2, '0');
  const offset = `${minutes < 0 ? '-' : '+'}${two(Math.abs(minutes) / 60)}:${two(Math.abs(minutes) % 60)}`;
  return formatTimeStamp(time + BigInt(minutes) * 60_000_000_000n).replace('Z', offset);
}

/** The time of day alone, to the millisecond. */
export function clockText(time: bigint, look: Look): string {
  return timeText(time, look).slice(11, 23);
}

function numberText(storage: string, value: unknown, { rounded }: Look): string {
  if (Object.is(value, -0)) return '-0';
  if (typeof value !== 'number' || !Number.isFinite(value)) return String(value);
  if (rounded && !Number.isInteger(value)) {
    return String(Number(Math.abs(value) < 1e5 ? value.toPrecision(7) : value.toFixed(2)));
  }
  // An f32 is written with the fewest digits that give the same f32 again: 0.1, not 0.10000000149011612.
  for (let digits = 1; storage === 'f32' && digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

function alternativeOf(alternatives: readonly Field[], value: unknown): Field {
  return alternatives.find(({ name }) => name === (value as Fields).type) as Field;
}

function bytesText(bytes: Uint8Array, { style, bufferStyle }: Look): string {
  const size = `${bytes.length} byte${bytes.length === 1 ? '' : 's'}`;
  if (bufferStyle === 'size' || bytes.length === 0) return `<${size}>`;
  return `<${size}: ${style.number(hex(bytes.subarray(0, BYTES_PER_ROW)))}${bytes.length > BYTES_PER_ROW ? ' …' : ''}>`;
}

function hexdump(bytes: Uint8Array, { style }: Look): string[] {
  const lines = [`<${bytes.length} bytes>`];
  for (let at = 0; at < bytes.length; at += BYTES_PER_ROW) {
    const row = bytes.subarray(at, at + BYTES_PER_ROW);
    const letters = String.fromCharCode(...row).replace(/[^ -~]/g, '.');
    const offset = style.faint(at.toString(16).padStart(6, '0'));
    lines.push(`${offset}  ${style.number(hex(row).padEnd(BYTES_PER_ROW * 3))} ${letters}`);
  }
  return lines;
}

function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
}
