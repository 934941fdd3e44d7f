import type { Style } from './style.js';

/** Where a shell's commands write: a terminal, or the output of a script. Text must be printable already. */
export interface Screen {
  readonly style: Style;
  /** `Infinity` where lines are never cut. */
  readonly columns: number;
  readonly rows: number;
  /** Writes results. */
  print(lines: readonly string[]): void;
  /** Tells the user something that is no result. */
  remark(text: string): void;
  clear(): void;
  /** Replaces the lines that stay below all others. Only a terminal has it. */
  showLive?(lines: readonly string[]): void;
  /** Resolves at the next key or line of input, at its end, or when `signal` aborts. */
  untilInput(signal: AbortSignal): Promise<void>;
}

/** The width at which long values and documentation are broken. */
export function textWidth({ columns }: Screen): number {
  return Math.min(columns, 120);
}
