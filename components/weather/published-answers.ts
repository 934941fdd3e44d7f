import * as netn from '../../gen/netn.js';
import { SenError, type Bus, type LocalObject } from '../../runtime/index.js';
import { AnswerObjects } from '../geo-reference/answer-objects.js';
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
export class PublishedAnswers extends AnswerObjects<{ readonly object: LocalObject; readonly question: Question }> {
  readonly #identifiers: Identifiers;

  constructor(serverName: string, bus: Bus, identifiers: Identifiers) {
    super(serverName, bus);
    this.#identifiers = identifiers;
  }

  /** Publishes an answer, and gives its `uniqueId`. */
  publish(question: Question, answer: Partial<Attributes>): Uint8Array {
    const { kind, ref, layer } = question;
    return this.add((name) => {
      const uniqueId = this.#identifiers.next();
      const identity = { uniqueId, serviceId: this.#identifiers.service, nameNonSen: name };
      const object = new CLASSES[kind](name, { ...identity, geoReference: ref, ...(layer && { layer }), ...answer });
      return { object, question, uniqueId };
    }).uniqueId;
  }

  update(environment: Environment): void {
    for (const { object, question } of this.entries) {
      const answer = currentAnswer(environment, question);
      const setters = object as unknown as Setters;
      for (const name of ATTRIBUTES[question.kind]) setters[`setNext${capitalised(name)}`](answer[name]);
    }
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
