import { isDeepStrictEqual } from 'node:util';
import type { GeoReferenceVariant } from '../../gen/netn.js';
import { HatHotQueryBase, LosQueryBase, type HatHot, type LoS } from '../../gen/terrain_server.js';
import { messageOf } from '../../runtime/types/errors.js';

/** A request as it stands in this cycle. The same `inputs` give the same answer. */
export interface Question<T> {
  readonly inputs: unknown;
  answer(): T | Promise<T>;
}

/** Keeps one answer current. It works only when the inputs have changed, and has at most one question waiting for a tile. */
class Follower<T> {
  #inputs: unknown;
  #waiting = false;
  #stopped = false;

  constructor(
    private readonly ask: () => Question<T>,
    private readonly setAnswer: (answer: T) => void,
    private readonly setProblem: (problem: string) => void,
  ) {}

  update(): void {
    if (this.#waiting) return;
    try {
      const question = this.ask();
      if (isDeepStrictEqual(question.inputs, this.#inputs)) return;
      this.#inputs = question.inputs;
      const answer = question.answer();
      if (!(answer instanceof Promise)) return this.#succeed(answer);
      this.#waiting = true;
      answer.then(this.#succeed, this.#fail);
    } catch (error) {
      this.#fail(error);
    }
  }

  stop(): void {
    this.#stopped = true;
  }

  readonly #succeed = (answer: T): void => {
    this.#waiting = false;
    if (this.#stopped) return;
    this.setAnswer(answer);
    this.setProblem('');
  };

  readonly #fail = (error: unknown): void => {
    this.#waiting = false;
    this.#inputs = undefined;
    if (!this.#stopped) this.setProblem(messageOf(error));
  };
}

/** A `HatHotQuery` that follows its reference. */
export class LiveHatHot extends HatHotQueryBase {
  readonly #follower: Follower<HatHot>;

  constructor(name: string, ref: GeoReferenceVariant, hatHot: HatHot, ask: () => Question<HatHot>) {
    super(name, { ref, hatHot });
    this.#follower = new Follower(ask, this.setNextHatHot.bind(this), this.setNextProblem.bind(this));
  }

  override update(): void {
    this.#follower.update();
  }

  override unregistered(): void {
    this.#follower.stop();
  }
}

/** A `LosQuery` that follows its reference. */
export class LiveLos extends LosQueryBase {
  readonly #follower: Follower<LoS>;

  constructor(name: string, ref: GeoReferenceVariant, los: LoS, ask: () => Question<LoS>) {
    super(name, { ref, los });
    this.#follower = new Follower(ask, this.setNextLos.bind(this), this.setNextProblem.bind(this));
  }

  override update(): void {
    this.#follower.update();
  }

  override unregistered(): void {
    this.#follower.stop();
  }
}
