import {
  shortName,
  type ClassType,
  type Field,
  type Json,
  type NumberName,
  type ValueType,
} from '../../runtime/types/descriptors.js';
import { INTEGER_RANGES, isIntegerName } from '../../runtime/types/primitives.js';

/** A JSON Schema, of draft 7. */
export type Schema = Readonly<Record<string, Json | undefined>>;

/** The `$schema` of a file. */
export const DRAFT = 'http://json-schema.org/draft-07/schema#';

const NUMBER_TEXT = String.raw`^\s*[+-]?(\.?\d|NaN|Infinity)|@env\(`;
const VARIABLE: Schema = { type: 'string', pattern: String.raw`@env\(` };

/** Makes the schemas of values: of the JSON form, or of all that a configuration may write for them. */
export class ValueSchemas {
  /** Those of the declared types that have been asked for, by name. */
  readonly definitions = new Map<string, Schema>();
  readonly #isForConfig: boolean;
  readonly #names = new Map<ValueType, string>();

  constructor(form: 'json' | 'config') {
    this.#isForConfig = form === 'config';
  }

  of(type: ValueType): Schema {
    if (!/^[\w.]+\.\w+$/.test(type.name)) return this.#build(type);
    let name = this.#names.get(type);
    if (name === undefined) {
      // A user's type may have the name of a built-in one.
      for (name = type.name; this.definitions.has(name);) name += '_';
      this.#names.set(type, name);
      this.definitions.set(name, {});
      this.definitions.set(name, { description: type.doc, ...this.#build(type) });
    }
    return { $ref: `#/definitions/${name}` };
  }

  /** The `properties` of a schema. */
  fields(fields: readonly Field[]): Record<string, Json> {
    const schemaOf = ({ type, doc, default: usual }: Field): Schema => {
      const schema = this.of(type);
      if (doc === undefined && usual === undefined) return schema;
      // Draft 7 ignores what stands beside a reference.
      return { description: doc, default: usual, ...(schema.$ref ? { allOf: [schema as Json] } : schema) };
    };
    return Object.fromEntries(fields.map((field) => [field.name, schemaOf(field) as Json]));
  }

  /** An object with exactly these members. A configuration may leave any out. */
  record(fields: readonly Field[]): Schema {
    const properties = this.fields(fields);
    if (this.#isForConfig)
      return { type: ['object', 'null'], properties: { ...properties, '<<': {} }, additionalProperties: false };
    return { type: 'object', properties, required: fields.map(({ name }) => name), additionalProperties: false };
  }

  /** The properties of an object, as `sen query --json` has them. */
  defineClass(type: ClassType): void {
    this.definitions.set(type.name, { description: type.doc, ...this.record(type.properties) });
  }

  #build(type: ValueType): Schema {
    const isForConfig = this.#isForConfig;
    switch (type.kind) {
      case 'alias':
        return anyOf(this.of(type.target));
      case 'optional':
        return anyOf({ type: 'null' }, this.of(type.element));
      case 'struct':
        return this.record(type.fields);
      case 'enum': {
        const names = type.enumerators.map(({ name }) => name);
        return isForConfig
          ? anyOf({ enum: [...new Set([...names, ...type.enumerators.map(({ key }) => key)])] }, VARIABLE)
          : { enum: names };
      }
      case 'variant':
        return anyOf(...type.alternatives.map((alternative, index) => this.#alternative(alternative, index)));
      case 'sequence':
      case 'array': {
        const bounds =
          type.kind === 'array' ? { minItems: type.length, maxItems: type.length } : { maxItems: type.max };
        const list = { type: 'array', items: this.of(type.element) as Json, ...bounds };
        const isNested = 'element' in type.element || type.element.kind === 'alias';
        return isForConfig
          ? anyOf(list, { type: 'null' }, isNested ? { not: { type: 'array' } } : this.of(type.element))
          : list;
      }
      case 'quantity':
        return { ...this.#number(type.storage, type.min, type.max), title: type.unit && `in ${type.unit}` };
      default:
        if (type.name === 'bool')
          return isForConfig
            ? anyOf({ type: 'boolean' }, { type: 'string', pattern: '^(true|false)$|@env' })
            : { type: 'boolean' };
        if (type.name === 'string') return { type: isForConfig ? ['string', 'number', 'boolean'] : 'string' };
        if (type.name === 'TimeStamp')
          return isForConfig ? { type: ['string', 'integer'] } : { type: 'string', pattern: String.raw`^\d{4}-.*Z$` };
        if (isForConfig)
          return type.name === 'Duration'
            ? { type: ['string', 'number'], pattern: NUMBER_TEXT }
            : this.#number(type.name);
        return /^([ui]64|Duration)$/.test(type.name)
          ? { type: 'string', pattern: String.raw`^-?\d+$` }
          : this.#number(type.name as NumberName);
    }
  }

  #alternative({ name, type, doc }: Field, index: number): Schema {
    const tags = this.#isForConfig ? [...new Set([name, shortName(type.name), type.name, index])] : [name];
    const properties = { type: { enum: tags }, value: this.of(type) as Json };
    return {
      description: doc,
      type: 'object',
      properties,
      required: this.#isForConfig ? ['type'] : ['type', 'value'],
      additionalProperties: false,
    };
  }

  #number(storage: NumberName, min?: number, max?: number): Schema {
    const range = isIntegerName(storage) ? INTEGER_RANGES[storage].map(Number) : [];
    const type = [
      range.length > 0 ? 'integer' : 'number',
      ...(this.#isForConfig || range.length === 0 ? ['string'] : []),
    ];
    const pattern = this.#isForConfig ? NUMBER_TEXT : range.length > 0 ? undefined : '^(NaN|-?Infinity|-0)$';
    return { type, minimum: min ?? range[0], maximum: max ?? range[1], pattern };
  }
}

/** The schema that any of these satisfies. */
export function anyOf(...schemas: Schema[]): Schema {
  return { anyOf: schemas as Json[] };
}
