import { appendFileSync, existsSync, mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import type { BasicFile, RotatingFile, SinkType } from '../../gen/sen.kernel.log.js';
import { messageOf } from '../types/errors.js';

/** Where lines go. They have no newline at their end. */
export interface Outlet {
  readonly hasColour: boolean;
  write(line: string): void;
}

/** Writes to a stream of the process, unless a shell has taken those over. */
export type Console = (stream: NodeJS.WriteStream, line: string) => void;

/** Opens a sink. It throws if a file cannot be made. */
export function openOutlet(sink: SinkType, console: Console): Outlet {
  if (sink.type === 'BasicFile') return fileOutlet(basicFile(sink.value), console);
  if (sink.type === 'RotatingFile') return fileOutlet(rotatingFile(sink.value), console);
  if (sink.type === 'Null') return { hasColour: false, write: () => {} };
  const stream = sink.type.endsWith('Stdout') ? process.stdout : process.stderr;
  const hasColour =
    sink.type.startsWith('Color') && stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return { hasColour, write: (line) => console(stream, line) };
}

// A line that the file does not take goes to stderr, so that it is not lost.
function fileOutlet(append: (text: string) => void, console: Console): Outlet {
  let hasWarned = false;
  const write = (line: string): void => {
    try {
      append(`${line}\n`);
    } catch (error) {
      if (!hasWarned) console(process.stderr, `The log cannot be written, so it goes here: ${messageOf(error)}`);
      hasWarned = true;
      console(process.stderr, line);
    }
  };
  return { hasColour: false, write };
}

// The file is opened for each line: a crash then loses none, and another program may move the file.
function basicFile({ fileName, truncate, createParentDir }: BasicFile): (text: string) => void {
  if (fileName === '') throw new Error('it needs the name of a file');
  const path = resolve(fileName);
  if (createParentDir) mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, '', { flag: truncate ? 'w' : 'a' });
  return (text) => appendFileSync(path, text);
}

function rotatingFile({ baseFileName, maxSize, maxFiles }: RotatingFile): (text: string) => void {
  if (maxSize === 0) throw new Error('it needs a maxSize above 0');
  const append = basicFile({ fileName: baseFileName, truncate: false, createParentDir: true });
  const path = resolve(baseFileName);
  const stem = path.slice(0, path.length - extname(path).length);
  const numbered = (number: number): string => (number === 0 ? path : `${stem}.${number}${extname(path)}`);
  return (text) => {
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    if (size > 0 && size + Buffer.byteLength(text) > maxSize) {
      let free = 0;
      while (free < maxFiles && existsSync(numbered(free))) free++;
      for (; free > 0; free--) renameSync(numbered(free - 1), numbered(free));
      writeFileSync(path, '');
    }
    append(text);
  };
}
