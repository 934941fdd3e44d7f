import { exactInteger } from './decimal.js';
import { isBytes, shortName, unalias } from './descriptors.js';
import type { ArrayType, Field, OptionalType, SequenceType } from './descriptors.js';
import type { StructType, ValueType, VariantType } from './descriptors.js';
import { SenError } from './errors.js';
import { MAX_NESTING } from './limits.js';
import { describeValue, expected, Mismatch } from './mismatch.js';
import { printable } from './printable.js';
import { namesOf, readScalar, withSuggestion } from './scalar-input.js';
import { fieldOf } from './to-json.js';
import { defaultAlternative, zeroInput } from './zero-value.js';

/** The most items that filling in may make: twice the longest array. A few nested types can stand for billions. */
const MAX_FILLED_ITEMS = 2 ** 25;
/** An object takes the memory of several items. */
const ITEMS_PER_OBJECT = 8;

/** One thing that is wrong with an input. */
export interface ValueProblem {
  /** The keys and indexes that lead to it. The last key is not in the input if a field is missing. */
  readonly path: (string | number)[];
  /** What is wrong, without the place. */
  readonly message: string;
  readonly severity: 'error' | 'warning';
  /** Whether the last key of `path` is at fault, and not its value. */
  readonly atKey?: boolean;
}

/** How `fromJson` reads. */
export interface FromJsonOptions {
  /** What the user calls the value. A thrown error's path begins with it. */
  readonly place?: string;
  /** Reads as a configuration does: what is left out takes its default, and a single item stands for a list of one. */
  readonly fillDefaults?: boolean;
  /** Hears of every problem, in place of a throw at the first. A bad part takes its default. */
  report?(problem: ValueProblem): void;
}

/** Checks input in the JSON form, or any other accepted spelling, and makes a fresh value of it. */
export function fromJson(type: ValueType, input: unknown, options: FromJsonOptions = {}): unknown {
  return new InputReader(options).read(type, input);
}

/** Writes a path as in `place.points[2].x`. */
export function formatPath(place: string, path: readonly (string | number)[]): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${printable(step)}`));
  return (place + steps.join('')).replace(/^\./, '');
}

class InputReader {
  readonly #options: FromJsonOptions;
  readonly #fill: boolean;
  readonly #path: (string | number)[] = [];
  readonly #scratch = new DataView(new ArrayBuffer(8));
  // Input that contains itself twice has 2^64 paths, so reading ends at the first that is too deep.
  #tooDeep = false;
  #filled = 0;

  constructor(options: FromJsonOptions) {
    this.#options = options;
    this.#fill = options.fillDefaults ?? false;
  }

  read(type: ValueType, input: unknown): unknown {
    if (!this.#tooDeep) {
      try {
        return this.#value(type, input);
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
        this.#problem(error.message, 'error');
      }
    }
    return fromJson(type, undefined, { fillDefaults: true });
  }

  #problem(message: string, severity: ValueProblem['severity'], key?: string): void {
    const path = key === undefined ? [...this.#path] : [...this.#path, key];
    if (!this.#options.report) throw new Mismatch(message).at(formatPath(this.#options.place ?? '', path));
    this.#options.report({ path, message, severity, ...(severity === 'warning' && { atKey: true }) });
  }

  #count(type: ValueType, items: number): void {
    if (!this.#fill || (this.#filled += ITEMS_PER_OBJECT + items) <= MAX_FILLED_ITEMS) return;
    const place = formatPath(this.#options.place ?? '', this.#path) || type.name;
    throw new SenError(
      'limit-exceeded',
      `${place}: with its defaults, the value passes the limit of ${MAX_FILLED_ITEMS} items`,
    );
  }

  #part(step: string | number, type: ValueType, input: unknown): unknown {
    this.#path.push(step);
    const value = this.read(type, input);
    this.#path.pop();
    return value;
  }

  #value(named: ValueType, input: unknown): unknown {
    const type = unalias(named);
    if (type.kind === 'optional') return this.#optional(type, input);
    if (type.kind === 'primitive' || type.kind === 'enum' || type.kind === 'quantity') {
      try {
        return readScalar(type, this.#fill && input === undefined ? zeroInput(type) : input, this.#scratch);
      } catch (error) {
        throw error instanceof SenError ? new Mismatch(error.message) : error;
      }
    }
    if (this.#path.length >= MAX_NESTING) {
      this.#tooDeep = true;
      throw new Mismatch(`nested more than ${MAX_NESTING} levels deep`);
    }
    // A key with nothing after it is null in YAML.
    const leftOut = this.#fill && (input === undefined || input === null);
    const length = type.kind === 'array' ? type.length : 0;
    this.#count(type, type.kind === 'struct' ? type.fields.length : isList(input) ? input.length : length);
    if (type.kind === 'struct') return this.#struct(type, leftOut ? {} : input);
    if (type.kind === 'variant') return this.#variant(type, leftOut ? { type: defaultAlternative(type)?.name } : input);
    if (!leftOut) return this.#list(type, input);
    return this.#list(type, isBytes(type) ? new Uint8Array(length) : Array<undefined>(length));
  }

  #optional(type: OptionalType, input: unknown): unknown {
    if (input === undefined || input === null) return null;
    let element = unalias(type.element);
    for (let depth = 0; element.kind === 'optional'; depth++) {
      if (depth > MAX_NESTING) expected('null', input); // An optional of itself has no other value.
      element = unalias(element.element);
    }
    return this.#value(element, input);
  }

  #struct(type: StructType, input: unknown): unknown {
    if (!isRecord(input)) expected(type.name, input);
    this.#checkKeys(type, input, namesOf(type.fields));
    return Object.fromEntries(type.fields.map((field) => [field.name, this.#field(field, input)]));
  }

  #field({ name, type, default: declared }: Field, struct: object): unknown {
    const given = fieldOf(struct, name);
    return this.#part(name, type, given === undefined && this.#fill ? declared : given);
  }

  #variant(type: VariantType, input: unknown): unknown {
    if (!isRecord(input)) expected(`${type.name} as { type, value }`, input);
    this.#checkKeys(type, input, ['type', 'value']);
    const alternative = findAlternative(type, input.type);
    if (!alternative) {
      const names = namesOf(type.alternatives);
      const refusal = new Mismatch(`expected one of ${names.join(', ')}, got ${describeValue(input.type)}`);
      const word = typeof input.type === 'string' ? input.type : '';
      this.#problem(withSuggestion(refusal, word, names).message, 'error', 'type');
      return fromJson(type, undefined, { fillDefaults: true });
    }
    const held = unalias(alternative.type);
    const empty = held.kind === 'struct' && held.fields.length === 0;
    return { type: alternative.name, value: this.#part('value', held, empty ? (input.value ?? {}) : input.value) };
  }

  #list(type: SequenceType | ArrayType, input: unknown): unknown {
    if (!isList(input) && !this.#fill) expected(type.name, input);
    const items = isList(input) ? input : [input];
    const [least, most] = type.kind === 'array' ? [type.length, type.length] : [0, type.max ?? Infinity];
    if (items.length < least || items.length > most) {
      expected(`${least === most ? '' : 'at most '}${most} item${most === 1 ? '' : 's'}`, Array(items.length));
    }
    const bytes = isBytes(type);
    if (bytes && items instanceof Uint8Array) return new Uint8Array(items);
    const values = Array.from(items, (item, index) => this.#part(index, type.element, item));
    return bytes ? new Uint8Array(values as number[]) : values;
  }

  #checkKeys(type: ValueType, input: object, known: readonly string[]): void {
    for (const [index, key] of Object.keys(input).entries()) {
      if (known[index] === key || known.includes(key)) continue;
      const refusal = new Mismatch(`${type.name} has no field ${describeValue(key)}`);
      this.#problem(withSuggestion(refusal, key, known).message, 'warning', key);
    }
  }
}

function isList(input: unknown): input is ArrayLike<unknown> {
  return Array.isArray(input) || (ArrayBuffer.isView(input) && 'length' in input);
}

// A Map or a Date has no keys, and would pass for a struct with every field left out.
function isRecord(input: unknown): input is Readonly<Record<string, unknown>> {
  return Object.prototype.toString.call(input) === '[object Object]';
}

function findAlternative({ alternatives }: VariantType, tag: unknown): Field | undefined {
  const named = alternatives.find(({ name }) => name === tag);
  if (named) return named;
  const typed = alternatives.filter(({ type }) => type.name === tag || shortName(type.name) === tag);
  // Of several alternatives that hold one type, its name means the first.
  const isOneType = new Set(typed.map(({ type }) => type.name)).size === 1;
  return isOneType ? typed[0] : alternatives[Number(exactInteger(tag))];
}
