import { createInterface, type Interface, type Key } from 'node:readline';
import { PassThrough, type Writable } from 'node:stream';

/** A key as `node:readline` reports it, with the text that it types, if any. */
export interface Keypress extends Key {
  readonly text: string | undefined;
}

interface Search {
  text: string;
  /** The index of the match in the history. */
  at: number;
  found: boolean;
  readonly original: string;
}

/** The editing of one line: `node:readline`, fed key by key, and the reverse search that it lacks. */
export class LineEditor {
  readonly #readline: Interface;
  readonly #output: Writable;
  readonly #prompt: string;
  readonly #history: readonly string[];
  #search: Search | undefined;

  /** `done` gets the line, or undefined after Ctrl-D. */
  constructor(output: Writable, prompt: string, history: readonly string[], done: (line: string | undefined) => void) {
    this.#output = output;
    this.#prompt = prompt;
    this.#history = history;
    const recent = history.toReversed();
    const options = { input: new PassThrough(), output, prompt, history: recent, historySize: recent.length + 1 };
    this.#readline = createInterface({ ...options, terminal: true });
    let entered: string | undefined;
    this.#readline.once('close', () => done(entered));
    this.#readline.once('line', (line) => {
      entered = line;
      this.#readline.close();
    });
    this.#readline.prompt();
  }

  get line(): string {
    return this.#readline.line;
  }

  get beforeCursor(): string {
    return this.line.slice(0, this.#readline.cursor);
  }

  get searching(): boolean {
    return this.#search !== undefined;
  }

  press(key: Keypress): void {
    if (this.#search && this.#pressInSearch(this.#search, key)) return;
    if (key.ctrl && key.name === 'r') {
      this.#search = { text: '', at: this.#history.length, found: true, original: this.line };
      this.#showSearch(this.#search, this.line);
    } else {
      this.#readline.write(key.text, key);
    }
  }

  insert(text: string): void {
    this.#readline.write(text);
  }

  /** Takes the line off the screen, lets `write` put whole lines there, and draws it again below them. */
  writeAbove(write: () => void): void {
    const { rows } = this.#readline.getCursorPos();
    this.#output.write(process.env.TERM === 'dumb' ? '\n' : `${rows > 0 ? `\x1b[${rows}A` : ''}\r\x1b[J`);
    write();
    // Readline begins a redraw by going up to where it believes that its first row is.
    this.#output.write('\n'.repeat(rows));
    this.#readline.prompt(true);
  }

  /** Leaves the line on the screen, with `mark` after it, and ends as if an empty one had been entered. */
  abandon(mark: string): void {
    this.#readline.write(undefined, { ctrl: true, name: 'e' });
    this.#output.write(`${mark}\n`);
    this.#readline.emit('line', '');
  }

  /** Ends as Ctrl-D does. */
  close(): void {
    this.#readline.close();
  }

  // Returns false for a key that ends the search and then does its usual job on the match.
  #pressInSearch(search: Search, key: Keypress): boolean {
    let from = Math.min(search.at, this.#history.length - 1);
    if (key.ctrl && key.name === 'r') {
      from = search.at - 1;
    } else if (key.name === 'backspace') {
      search.text = [...search.text].slice(0, -1).join('');
      from = this.#history.length - 1;
    } else if (key.text && !key.ctrl && !key.meta && !/\p{Cc}/u.test(key.text)) {
      search.text += key.text;
    } else {
      const givenUp = key.ctrl === true && key.name === 'g';
      this.#search = undefined;
      this.#show(this.#prompt, givenUp ? search.original : this.line);
      return givenUp || key.name === 'tab';
    }
    const again = key.name === 'r' && key.ctrl ? this.#history[search.at] : undefined;
    const at = this.#history.findLastIndex((line, i) => i <= from && line !== again && line.includes(search.text));
    search.found = at >= 0;
    if (search.found) search.at = at;
    this.#showSearch(search, this.#history[search.at] ?? this.line);
    return true;
  }

  #showSearch({ found, text }: Search, line: string): void {
    this.#show(`(${found ? 'search' : 'no match'}: ${text}) `, line);
  }

  #show(prompt: string, line: string): void {
    this.#readline.setPrompt(prompt);
    Object.assign(this.#readline, { line, cursor: line.length });
    this.#readline.prompt(true);
  }
}
