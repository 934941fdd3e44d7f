import { unalias } from '../../runtime/types/descriptors.js';
import type { ClassType, Field, Property, StructType } from '../../runtime/types/descriptors.js';
import type { Type, ValueType, VariantType } from '../../runtime/types/descriptors.js';
import { isRequired } from '../../runtime/types/required-property.js';
import { pythonNames } from './names.js';
import { rangeNote, scalarInput } from './scalars.js';
import { namesAlias, type Scope } from './scope.js';
import { block, docstring, fileText, quoted } from './text.js';

/** The keys of an object's entry, which a property of the same name has to share. */
const OWN_KEYS = ['name', 'class', 'bus'];

/** A dataclass's field. With no `initial` it must be given. */
interface Entry extends Pick<Field, 'name' | 'doc'> {
  readonly type?: ValueType;
  readonly initial?: string;
}

/** The module of one package under `config`: a dataclass for each class and struct, and the variants and enums. */
export function writeConfigModule(types: readonly Type[], scope: Scope): string {
  const declarations = types.map((type) => declare(type, scope));
  // Only annotations name the other modules, so packages may import each other.
  const isOfPackage = (line: string): boolean => line.endsWith('_module');
  const later = scope.imports.filter(isOfPackage);
  const guarded = later.length > 0 ? block(`if ${scope.typing('TYPE_CHECKING')}`, later) : [];
  const imports = scope.imports.filter((line) => !isOfPackage(line));
  return fileText([['from __future__ import annotations as _annotations'], imports, guarded, ...declarations]);
}

function declare(type: Type, scope: Scope): string[] {
  const { name } = scope.placeOf(type);
  if (type.kind === 'class') return declareObject(type, name, scope);
  if (type.kind === 'struct') return declareStruct(type, name, scope);
  if (type.kind === 'variant') return declareVariant(type, name, scope);
  return type.kind === 'enum' ? [`${name} = ${ofScriptTypes(type, scope, name)}`] : [];
}

function ofScriptTypes(type: Type, scope: Scope, name: string): string {
  const { module } = scope.placeOf(type);
  return scope.from(`from .. import ${module}`, `_${module}_types`, name);
}

function declareObject(type: ClassType, name: string, scope: Scope): string[] {
  const leftOut = scope.support('LEFT_OUT');
  const properties = type.properties.filter((property) => !OWN_KEYS.includes(property.name));
  const entryOf = (property: Property): Entry => ({ ...property, initial: isRequired(property) ? undefined : leftOut });
  const entries: Entry[] = [
    { name: 'name', doc: 'The name of the object.' },
    { name: 'bus', doc: 'Where it is published: session.bus.', initial: leftOut },
    { name: 'class', doc: 'The class that implements it.', initial: type.abstract ? undefined : quoted(type.name) },
    ...properties.map(entryOf),
  ];
  // Before Python 3.10, the fields that have no default must come first.
  const ordered = [...entries.filter(({ initial }) => !initial), ...entries.filter(({ initial }) => initial)];
  return dataclass(`${name}(${scope.support('ObjectConfig')})`, type.doc, ordered, scope);
}

function declareStruct({ fields, doc }: StructType, name: string, scope: Scope): string[] {
  const entries = fields.map((field) => ({ ...field, initial: scope.support('LEFT_OUT') }));
  return dataclass(name, doc, entries, scope);
}

function dataclass(head: string, doc: string | undefined, entries: readonly Entry[], outer: Scope): string[] {
  const names = pythonNames(entries.map(({ name }) => name));
  const scope = outer.inside(names);
  const dataclasses = (name: string): string => scope.from('import dataclasses', '_dataclasses', name);
  const fields = entries.flatMap(({ name, type, doc, initial }, at) => {
    const options = [...(initial ? [`default=${initial}`] : []), `metadata={"key": ${quoted(name)}}`];
    const value = names[at] === name ? initial : `${dataclasses('field')}(${options.join(', ')})`;
    return [
      `${names[at]}: ${type ? input(type, scope) : scope.builtin('str')}${value ? ` = ${value}` : ''}`,
      ...docstring(doc, type && rangeNote(type)),
    ];
  });
  return [`@${dataclasses('dataclass')}`, ...block(`class ${head}`, [...docstring(doc), ...fields])];
}

function declareVariant(type: VariantType, name: string, outer: Scope): string[] {
  const names = pythonNames(type.alternatives.map(({ name }) => name));
  const scope = outer.inside(names);
  const makers = type.alternatives.flatMap((alternative, at) => {
    const value = `value: ${input(alternative.type, scope)} = ${scope.support('LEFT_OUT')}`;
    const body = [...docstring(alternative.doc), `return cls(${quoted(alternative.name)}, value)`];
    return [
      `@${scope.builtin('classmethod')}`,
      ...block(`def ${names[at]}(cls, ${value}) -> ${scope.type(type)}`, body),
    ];
  });
  return block(`class ${name}(${scope.support('Variant')})`, [...docstring(type.doc), ...makers]);
}

/** The type of a value in a configuration. `around` ends the descent into a type that contains itself. */
function input(declared: ValueType, scope: Scope, around: readonly ValueType[] = []): string {
  const type = unalias(declared);
  if (around.includes(type)) return scope.typing('Any');
  switch (type.kind) {
    case 'primitive':
    case 'quantity':
      return scalarInput(type, scope);
    case 'enum': {
      const { name } = scope.placeOf(type);
      return scope.union([name, namesAlias(name)].map((each) => ofScriptTypes(type, scope, each)));
    }
    case 'struct':
    case 'variant':
      return scope.type(type);
    default: {
      const element = input(type.element, scope, [...around, type]);
      return `${scope.typing(type.kind === 'optional' ? 'Optional' : 'Sequence')}[${element}]`;
    }
  }
}
