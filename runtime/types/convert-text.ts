import type { ConcreteType } from './descriptors.js';
import { SenError } from './errors.js';
import { fromJson, type ValueProblem } from './from-json.js';
import { parseJson, stringifyJson } from './json-text.js';
import { toJson } from './to-json.js';

/** The JSON text of a value. One whose JSON form is a string, such as an enumerator, gets no quotes. */
export function toText(type: ConcreteType, value: unknown): string {
  const json = toJson(type, value);
  return typeof json === 'string' ? json : stringifyJson(json);
}

/** The value that a text spells, with or without quotes, or `undefined` if it spells none of this type. */
export function fromText(type: ConcreteType, text: string): unknown {
  const isScalar = type.kind === 'primitive' || type.kind === 'enum' || type.kind === 'quantity';
  return (isScalar ? attempt(type, () => text) : undefined) ?? attempt(type, () => parseJson(text));
}

function attempt(type: ConcreteType, input: () => unknown): unknown {
  try {
    return fromJson(type, input(), { fillDefaults: true, report });
  } catch (error) {
    if (error instanceof SenError) return undefined;
    throw error;
  }
}

// An unknown field is a warning, and is ignored as it is between two structs.
function report({ severity, message }: ValueProblem): void {
  if (severity === 'error') throw new SenError('invalid-value', message);
}
