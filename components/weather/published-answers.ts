import * as netn from '../../gen/netn.js';
import { SenError, type Bus, type LocalObject } from '../../runtime/index.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import {
  answerOf,
  ATTRIBUTES,
  capitalised,
  type Attribute,
  type Attributes,
  type Kind,
  type Question,
} from './attributes.js';
import type { Environment } from './environment.js';
import type { Identifiers } from './identifiers.js';

const MAX_OBJECTS = 1024;

const CLASSES: Readonly<Record<Kind, new (name: string, values: netn.EnvironmentConditionValues) => LocalObject>> = {
  Weather: class extends netn.WeatherBase {},
  LandSurface: class extends netn.LandSurfaceBase {},
  TroposphereLayer: class extends netn.TroposphereLayerBase {},
  WaterSurface: class extends netn.WaterSurfaceBase {},
  SubsurfaceLayer: class extends netn.SubsurfaceLayerBase {},
};

// Generated setters are protected, and each class has only some of these.
type Setters = Record<`setNext${Capitalize<Attribute>}`, (value: unknown) => void>;

/** The objects that requests with `asObject` have published. */
export class PublishedAnswers {
  readonly #serverName: string;
  readonly #bus: Bus;
  readonly #identifiers: Identifiers;
  readonly #published = new Map<string, { readonly object: LocalObject; readonly question: Question }>();
  #count = 0;

  constructor(serverName: string, bus: Bus, identifiers: Identifiers) {
    this.#serverName = serverName;
    this.#bus = bus;
    this.#identifiers = identifiers;
  }

  /** Publishes an answer, and gives its `uniqueId`. */
  add(question: Question, answer: Partial<Attributes>): Uint8Array {
    if (this.#published.size >= MAX_OBJECTS) {
      throw new SenError(
        'limit-exceeded',
        `${this.#serverName} keeps at most ${MAX_OBJECTS} objects current. Release one first.`,
      );
    }
    const { kind, ref, layer } = question;
    const name = `${this.#serverName}.object${this.#count++}`;
    const identity = { uniqueId: this.#identifiers.next(), serviceId: this.#identifiers.service, nameNonSen: name };
    const object = new CLASSES[kind](name, { ...identity, geoReference: ref, ...(layer && { layer }), ...answer });
    this.#bus.add(object);
    this.#published.set(name, { object, question });
    return identity.uniqueId;
  }

  update(environment: Environment): void {
    for (const { object, question } of this.#published.values()) {
      const answer = currentAnswer(environment, question);
      const setters = object as unknown as Setters;
      for (const name of ATTRIBUTES[question.kind]) setters[`setNext${capitalised(name)}`](answer[name]);
    }
  }

  release(name: string): void {
    const found = this.#published.get(name);
    if (!found) {
      const hint = didYouMean(name, [...this.#published.keys()]);
      throw new SenError('not-found', `${this.#serverName} has published no object ${JSON.stringify(name)}.${hint}`);
    }
    this.#published.delete(name);
    this.#bus.remove(found.object);
  }

  releaseAll(): void {
    for (const name of this.#published.keys()) this.release(name);
  }
}

// While its entity is away, nothing is known.
function currentAnswer(environment: Environment, question: Question): Partial<Attributes> {
  try {
    return environment.answer(question);
  } catch (error) {
    if (error instanceof SenError) return answerOf(question.kind, {});
    throw error;
  }
}
