import { SenError } from '../types/errors.js';
import { maxWaitingBytes, MAX_DESCRIPTION_BYTES, type Limits } from '../types/limits.js';

/** What a peer may make this process keep. */
export interface Allowances {
  /** Fragments, and messages that are not handled yet. */
  readonly waiting: Allowance;
  /** Its types, participants and tunnels. */
  readonly descriptions: Allowance;
}

/** Counts bytes against a limit. */
export class Allowance {
  taken = 0;
  readonly #limit: number;
  readonly #refusal: string;
  readonly #whole: Allowance | undefined;

  /** What is taken also counts against `whole`. */
  constructor(limit: number, refusal: string, whole?: Allowance) {
    this.#limit = limit;
    this.#refusal = refusal;
    this.#whole = whole;
  }

  /** Throws if that passes the limit. */
  take(bytes: number): void {
    if (this.taken + bytes > this.#limit) throw new SenError('limit-exceeded', this.#refusal);
    this.#whole?.take(bytes);
    this.taken += bytes;
  }

  give(bytes = this.taken): void {
    this.taken -= bytes;
    this.#whole?.give(bytes);
  }
}

/** The allowances of a link. One through a tunnel draws on those of the link around it, or tunnels would multiply them. */
export function allowancesOf(limits: Limits, outer?: Allowances): Allowances {
  const most = maxWaitingBytes(limits);
  const tooLarge = `more than ${most} bytes of its messages are unfinished or waiting; a larger maxBacklogBytes allows more`;
  const tooMany = `its types, participants and tunnels take more than ${MAX_DESCRIPTION_BYTES / 2 ** 20} MiB`;
  return {
    waiting: new Allowance(most, tooLarge, outer?.waiting),
    descriptions: new Allowance(MAX_DESCRIPTION_BYTES, tooMany, outer?.descriptions),
  };
}
