import {
  isClass,
  packageOf,
  shortName,
  type ClassType,
  type Field,
  type Json,
  type StructType,
  type Type,
} from '../../runtime/types/descriptors.js';
import { linkTypes } from '../../runtime/types/link-types.js';
import { isRequired } from '../../runtime/types/required-property.js';
import type { TypeSpec } from '../../runtime/types/specs.js';
import { GENERATED_MARK } from '../text/generated-mark.js';
import { anyOf, DRAFT, ValueSchemas, type Schema } from './value-schemas.js';

/** What a configuration can hold besides a user's types. */
export interface Vocabulary {
  readonly kernel: StructType;
  /** The keys of every component, but for its name and its objects. */
  readonly common: readonly Field[];
  /** The settings of the built-in components, by name. */
  readonly components: ReadonlyMap<string, StructType>;
  /** Those of the built-in packages. */
  readonly types: readonly Type[];
}

/** Generates `types.schema.json` for values in the JSON form, and `config.schema.json` for configurations. */
export function emitSchemas(specs: readonly TypeSpec[], vocabulary: Vocabulary): Map<string, string> {
  const types = [...linkTypes(specs).values()];
  const values = new ValueSchemas('json');
  for (const type of types) void (isClass(type) ? values.defineClass(type) : values.of(type));
  const schemas = {
    types: { definitions: Object.fromEntries(values.definitions) },
    config: configSchema(types, vocabulary),
  };
  return new Map(
    Object.entries(schemas).map(([name, schema]) => [
      `${name}.schema.json`,
      `${JSON.stringify({ $schema: DRAFT, $comment: GENERATED_MARK, ...schema }, null, 2)}\n`,
    ]),
  );
}

function configSchema(own: readonly Type[], { kernel, common, components, types: builtins }: Vocabulary): object {
  const values = new ValueSchemas('config');
  const classes = new Map<string, ClassType>();
  for (const type of [...builtins, ...own]) if (type.kind === 'class') classes.set(type.name, type);
  const plugins = own.filter(
    (type): type is StructType => type.kind === 'struct' && /\.Config(uration)?$/.test(type.name),
  );
  const settings = new Map([...plugins.map((type) => [shortName(packageOf(type.name)), type] as const), ...components]);

  // STL does not say what a package's code exports, so any other name is allowed, and goes unchecked.
  const namesOf = ({ name, abstract }: ClassType): string[] => [...(abstract ? [] : [name]), `${name}Impl`];
  const ownKeys = {
    name: { type: ['string', 'number'] },
    class: { type: 'string' },
    bus: { type: 'string' },
    '<<': {},
  };
  const object = {
    type: 'object',
    required: ['name'],
    properties: { ...ownKeys, class: offering([...classes.values()].flatMap(namesOf)) },
    allOf: [...classes.values()].map((type) =>
      where('class', namesOf(type), {
        properties: { ...values.fields(type.properties), ...ownKeys },
        required: type.properties.filter(isRequired).map(({ name }) => name),
        additionalProperties: false,
      }),
    ),
  };
  const properties = {
    name: { type: 'string' },
    ...values.fields(common),
    objects: listOf({ $ref: '#/definitions/object' }),
  };
  const component = { type: 'object', required: ['name'], properties };
  const loaded = {
    ...component,
    properties: { ...properties, name: offering([...settings.keys()]) },
    allOf: [...settings].map(([name, { fields }]) => where('name', [name], { properties: values.fields(fields) })),
  };
  return {
    type: ['object', 'null'],
    properties: {
      include: { type: ['string', 'array'], items: { type: 'string' } },
      kernel: values.of(kernel),
      load: listOf(loaded as Schema),
      build: listOf(component as Schema),
    },
    definitions: { ...Object.fromEntries(values.definitions), object },
  };
}

function offering(names: readonly string[]): Schema {
  return anyOf({ enum: [...new Set(names)] }, { type: 'string' });
}

function listOf(items: Schema): Schema {
  return { type: ['array', 'null'], items: items as Json };
}

function where(key: string, names: readonly string[], then: Schema): object {
  return { if: { required: [key], properties: { [key]: { enum: names } } }, then };
}
