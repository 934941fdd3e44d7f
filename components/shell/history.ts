import { appendFileSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { messageOf } from '../../runtime/types/errors.js';

const KEPT_LINES = 1000;

/** Where this user's history is kept. An empty `SEN_HISTORY` means nowhere. */
export function historyPath(): string | undefined {
  const { SEN_HISTORY, XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  if (SEN_HISTORY !== undefined) return SEN_HISTORY || undefined;
  const folder = (process.platform === 'win32' ? LOCALAPPDATA : XDG_STATE_HOME) || join(homedir(), '.local', 'state');
  return join(folder, 'sen-ts', 'shell-history');
}

/** The lines that a user has typed. Each is appended to the file at once, so shells that run together lose none. */
export class History {
  /** Oldest first. */
  readonly lines: string[] = [];
  #path: string | undefined;
  readonly #warn: (message: string) => void;

  constructor(path: string | undefined, warn: (message: string) => void) {
    this.#path = path;
    this.#warn = warn;
    this.#withFile((file) => {
      mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
      appendFileSync(file, '', { mode: 0o600 });
      const saved = readFileSync(file, 'utf8').split(/\r?\n/).filter(isKept);
      this.lines.push(...saved.slice(-KEPT_LINES));
      if (saved.length <= 2 * KEPT_LINES) return;
      const draft = `${file}.${process.pid}`;
      writeFileSync(draft, `${this.lines.join('\n')}\n`, { mode: 0o600 });
      renameSync(draft, file);
    });
  }

  add(line: string): void {
    if (!isKept(line) || line === this.lines.at(-1)) return;
    this.lines.push(line);
    this.#withFile((file) => appendFileSync(file, `${line}\n`, { mode: 0o600 }));
  }

  #withFile(use: (file: string) => void): void {
    try {
      if (this.#path !== undefined) use(this.#path);
    } catch (error) {
      this.#path = undefined;
      this.#warn(`The history will not be saved: ${messageOf(error)}`);
    }
  }
}

// A line comes back as it is, so one with a control character in it would act on the terminal.
function isKept(line: string): boolean {
  return line.trim() !== '' && !/\p{Cc}/u.test(line);
}
