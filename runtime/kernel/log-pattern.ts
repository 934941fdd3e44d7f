import { basename } from 'node:path';
import type { LogLevel } from '../../gen/sen.kernel.log.js';
import { printable } from '../types/printable.js';

/** One message to the log. */
export interface LogEntry {
  readonly logger: string;
  readonly level: LogLevel;
  readonly message: string;
  readonly date: Date;
  /** 0 for the main thread. */
  readonly thread: number;
  /** Who wrote it. It is looked up only for a pattern that shows it. */
  readonly caller?: { readonly file: string; readonly line: string; readonly name: string } | undefined;
}

/** The form of a line that no setting changes. */
export const DEFAULT_PATTERN = '[%T.%e] [%n] [%^%l%$] %v';

const FLAG = /%([-=]?)(\d{0,3})(.)/gsu;
const LEVEL_COLOURS = { trace: 37, debug: 36, info: 32, warn: 33, err: 31, critical: 31, off: 0 };

const two = (number: number): string => String(number).padStart(2, '0');
const named = (date: Date, options: Intl.DateTimeFormatOptions): string => date.toLocaleString('en-US', options);

/** spdlog's flags. Those that stand for several others are given as a pattern. */
const FLAGS: Readonly<Record<string, string | ((entry: LogEntry, colour: boolean) => string | number | undefined)>> = {
  // Further lines are indented, so that text in a message cannot pass for an entry of its own.
  v: ({ message }) => message.split(/\r?\n/).map(printable).join('\n  '),
  n: ({ logger }) => printable(logger),
  l: ({ level }) => (level === 'err' ? 'error' : level === 'warn' ? 'warning' : level),
  L: ({ level }) => level[0]?.toUpperCase(),
  t: ({ thread }) => thread,
  P: () => process.pid,
  Y: ({ date }) => date.getFullYear(),
  C: ({ date }) => two(date.getFullYear() % 100),
  m: ({ date }) => two(date.getMonth() + 1),
  d: ({ date }) => two(date.getDate()),
  a: ({ date }) => named(date, { weekday: 'short' }),
  A: ({ date }) => named(date, { weekday: 'long' }),
  b: ({ date }) => named(date, { month: 'short' }),
  B: ({ date }) => named(date, { month: 'long' }),
  H: ({ date }) => two(date.getHours()),
  I: ({ date }) => two(date.getHours() % 12 || 12),
  p: ({ date }) => (date.getHours() < 12 ? 'AM' : 'PM'),
  M: ({ date }) => two(date.getMinutes()),
  S: ({ date }) => two(date.getSeconds()),
  e: ({ date }) => String(date.getMilliseconds()).padStart(3, '0'),
  z: ({ date }) => date.toTimeString().replace(/.*GMT(...)(..).*/, '$1:$2'),
  E: ({ date }) => Math.floor(date.getTime() / 1000),
  g: ({ caller }) => caller && printable(caller.file),
  s: ({ caller }) => caller && printable(basename(caller.file)),
  '#': ({ caller }) => caller?.line,
  '!': ({ caller }) => caller && printable(caller.name),
  '^': ({ level }, colour) => (colour ? `\x1b[${LEVEL_COLOURS[level]}m` : ''),
  $: (_, colour) => (colour ? '\x1b[0m' : ''),
  '%': () => '%',
  f: '%e000',
  F: '%e000000',
  R: '%H:%M',
  T: '%H:%M:%S',
  X: '%H:%M:%S',
  r: '%I:%M:%S %p',
  D: '%m/%d/%C',
  x: '%m/%d/%C',
  c: '%a %b %d %T %Y',
  '@': '%g:%#',
  '+': '[%Y-%m-%d %T.%e] [%n] [%^%l%$] %v',
};

/** Writes an entry in a pattern. An unknown flag stays as it is. */
export function formatEntry(pattern: string, entry: LogEntry, colour: boolean): string {
  return pattern.replace(FLAG, (whole, side: string, digits: string, name: string) => {
    const flag = FLAGS[name];
    if (flag === undefined) return whole;
    const text = typeof flag === 'string' ? formatEntry(flag, entry, colour) : String(flag(entry, colour) ?? '');
    const width = Number(digits);
    return side === ''
      ? text.padStart(width)
      : text.padStart(side === '=' ? (width + text.length) >> 1 : 0).padEnd(width);
  });
}

/** Whether a pattern shows who wrote an entry. */
export function showsCaller(pattern: string): boolean {
  return [...pattern.matchAll(FLAG)].some(([, , , name = '']) => 'gs#!@'.includes(name));
}

/** The place from which a function that is running was called. */
export function callerOf(called: (message: string) => void): LogEntry['caller'] {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, called);
  const [, name = '', file, line = ''] = /^\s+at (?:(.*?) \()?(.*):(\d+):\d+\)?$/m.exec(trace.stack ?? '') ?? [];
  return file === undefined ? undefined : { file, line, name };
}
