import { emitKeypressEvents, type Key } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { clip, flowWords } from './columns.js';
import type { Completion } from './completion.js';
import { LineEditor, type Keypress } from './line-editor.js';
import type { Screen } from './screen.js';
import { styleFor, type Style } from './style.js';

/** A stream of keys. */
export type Input = Readable & { readonly isTTY?: boolean; setRawMode?(raw: boolean): unknown };
/** A stream that may be a terminal. */
export type Output = Writable & { readonly isTTY?: boolean; readonly columns?: number; readonly rows?: number };

/** What `readLine` needs. */
export interface LineRequest {
  readonly prompt: string;
  readonly history: readonly string[];
  complete(before: string): Promise<Completion>;
}

const MOST_CHOICES_SHOWN = 120;
const COMPLETION_MS = 2000;

/** A terminal in raw mode. Its lowest part is a line being edited or a live view, and all else is printed above that. */
export class Terminal implements Screen {
  readonly style: Style;
  readonly #input: Input;
  readonly #output: Output;
  /** Keys that were typed ahead, while a command or a completion ran. */
  #keys: Keypress[] = [];
  #editing: { readonly editor: LineEditor; readonly request: LineRequest } | undefined;
  #onInterrupt: (() => void) | undefined;
  #onAnyKey: (() => void) | undefined;
  #live: readonly string[] = [];
  #completing = false;
  #previous: Keypress | undefined;
  #leaving = false;
  #closed = false;

  constructor(input: Input, output: Output) {
    this.#input = input;
    this.#output = output;
    this.style = styleFor(output);
    emitKeypressEvents(input);
    input.setRawMode?.(true);
    input.on('keypress', this.#onKey).on('end', this.close).on('error', this.close).resume();
  }

  get columns(): number {
    return this.#output.columns || 80;
  }

  get rows(): number {
    return this.#output.rows || 24;
  }

  /** Whether a command is waiting for a key. */
  get awaitsKey(): boolean {
    return this.#onAnyKey !== undefined;
  }

  /** Resolves to the next line, or to undefined when the user leaves. */
  readLine(request: LineRequest): Promise<string | undefined> {
    if (this.#closed) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const editor = new LineEditor(this.#output, request.prompt, request.history, (line) => {
        this.#editing = undefined;
        if (line === undefined) this.#output.write('\n');
        resolve(line);
      });
      this.#editing = { editor, request };
      this.#feed();
    });
  }

  /** Sets who hears Ctrl-C while a command runs. That also drops the keys that were typed ahead of it. */
  onInterrupt(listener: (() => void) | undefined): void {
    this.#onInterrupt = listener;
    this.#feed();
  }

  print(lines: readonly string[]): void {
    const text = lines.map((line) => `${line}\n`).join('');
    if (this.#editing) this.#editing.editor.writeAbove(() => this.#output.write(text));
    else this.#redrawLive(text, this.#live);
  }

  remark(text: string): void {
    this.print([this.style.faint(text)]);
  }

  clear(): void {
    this.#output.write('\x1b[H\x1b[2J');
    this.print([]);
  }

  showLive(lines: readonly string[]): void {
    if (!this.#closed && !this.#editing) this.#redrawLive('', lines.slice(0, this.rows - 1));
  }

  untilInput(signal: AbortSignal): Promise<void> {
    if (this.#closed || this.#editing || this.#keys.length > 0) return Promise.resolve();
    return new Promise((resolve) => {
      this.#onAnyKey = () => {
        this.#onAnyKey = undefined;
        resolve();
      };
      signal.addEventListener('abort', this.#onAnyKey);
    });
  }

  /** Gives the terminal back as it was. */
  readonly close = (): void => {
    if (this.#closed) return;
    this.showLive([]);
    this.#closed = true;
    this.#editing?.editor.close();
    this.#onAnyKey?.();
    this.#input.off('keypress', this.#onKey).off('end', this.close).pause();
    this.#input.setRawMode?.(false);
  };

  readonly #onKey = (text: string | undefined, pressed: Key): void => {
    const key = { ...pressed, text };
    const secondHalfOfCrLf = key.name === 'enter' && this.#previous?.name === 'return';
    this.#previous = key;
    if (secondHalfOfCrLf) return;
    if (this.#onAnyKey) return this.#onAnyKey();
    if (key.ctrl && key.name === 'z') return this.#suspend();
    this.#keys.push(key);
    this.#feed();
  };

  #feed(): void {
    const interrupt = this.#keys.findIndex(isInterrupt);
    if (interrupt >= 0 && this.#onInterrupt) {
      this.#keys.splice(0, interrupt + 1);
      this.#onInterrupt();
    }
    while (this.#editing && !this.#completing) {
      const { editor, request } = this.#editing;
      const key = this.#keys.shift();
      if (!key) return;
      const wasLeaving = this.#leaving;
      this.#leaving = false;
      if (isInterrupt(key)) this.#interruptLine(editor, wasLeaving);
      else if (key.name === 'tab' && !editor.searching) void this.#complete(editor, request);
      else editor.press(key);
    }
  }

  #interruptLine(editor: LineEditor, wasLeaving: boolean): void {
    if (editor.line !== '' || editor.searching) return editor.abandon(this.style.faint('^C'));
    if (wasLeaving) return editor.close();
    this.#leaving = true;
    this.remark('To leave, press Ctrl-C again, or Ctrl-D.');
  }

  async #complete(editor: LineEditor, request: LineRequest): Promise<void> {
    this.#completing = true;
    // A path that names nothing has no completions, and a kernel that hangs must not hold the keyboard.
    const tooLate = new Promise<undefined>((resolve) => setTimeout(() => resolve(undefined), COMPLETION_MS).unref());
    const completion = await Promise.race([request.complete(editor.beforeCursor).catch(() => undefined), tooLate]);
    this.#completing = false;
    if (completion && this.#editing?.editor === editor) this.#offer(editor, completion);
    this.#feed();
  }

  #offer(editor: LineEditor, { word, choices, hint }: Completion): void {
    const shared = sharedStart(choices);
    if (shared.length > word.length) return editor.insert(shared.slice(word.length));
    if (choices.length === 0 && hint) this.remark(hint);
    if (choices.length <= 1) return;
    const start = word.lastIndexOf('.') + 1;
    const words = choices.slice(0, MOST_CHOICES_SHOWN).map((choice) => choice.slice(start).trimEnd());
    if (choices.length > words.length) words.push(`… ${choices.length - words.length} more`);
    this.print(flowWords(words, this.columns).map(this.style.faint));
  }

  #redrawLive(above: string, lines: readonly string[]): void {
    const up = this.#live.length > 0 ? `\x1b[${this.#live.length}A\r` : '';
    this.#live = lines;
    // Each row is overwritten and then cleared to its end: clearing first would flicker.
    const rows = lines.map((line) => `${clip(line, this.columns - 1)}\x1b[K\n`).join('');
    this.#output.write(`${up}${up && above ? '\x1b[J' : ''}${above}${rows}${up ? '\x1b[J' : ''}`);
  }

  // Raw mode turns Ctrl-Z into a key. Only the terminal of this very process may stop it.
  #suspend(): void {
    if (this.#input !== process.stdin || process.platform === 'win32') return;
    this.#input.setRawMode?.(false);
    process.kill(0, 'SIGTSTP');
    this.#input.setRawMode?.(true);
    this.print([]);
  }
}

function isInterrupt({ ctrl, name }: Keypress): boolean {
  return ctrl === true && name === 'c';
}

function sharedStart(words: readonly string[]): string {
  const letters = [...(words[0] ?? '')];
  while (!words.every((word) => word.startsWith(letters.join('')))) letters.pop();
  return letters.join('');
}
