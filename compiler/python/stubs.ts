import { findAncestor, isClass, unalias } from '../../runtime/types/descriptors.js';
import type { ClassEvent, ClassType, EnumType, Field, Method, Property } from '../../runtime/types/descriptors.js';
import type { Type, ValueType, VariantType } from '../../runtime/types/descriptors.js';
import { upperFirst } from '../../runtime/types/member-names.js';
import { isPlainName, pythonNames } from './names.js';
import { rangeNote, scalarInput, scalarName } from './scalars.js';
import { namesAlias, type Scope } from './scope.js';
import { block, docstring, fileText, quoted } from './text.js';

const OF_EVERY_OBJECT = ['name', 'localName', 'id', 'className', 'lastCommitTime'];
const OF_EVERY_ENUM =
  'name real imag numerator denominator conjugate bit_length bit_count to_bytes from_bytes as_integer_ratio is_integer'.split(
    ' ',
  );

/** The `.pyi` file of one package: its types as a script sees them. */
export function writeStub(types: readonly Type[], scope: Scope): string {
  const declarations = types.map((type) => declare(type, scope));
  return fileText([scope.imports, ...declarations]);
}

/** The `.py` file beside it, so that a script can import what it names. A stub has no order and may import in circles. */
export function writeRunningModule(types: readonly Type[], scope: Scope): string {
  const definitions = types.map((type) => `${scope.placeOf(type).name} = ${define(type, scope)}`);
  return fileText([scope.imports, definitions]);
}

function define(type: Type, scope: Scope): string {
  if (isClass(type)) return `${scope.support('define_class')}(${quoted(type.name)})`;
  if (type.kind === 'struct') return scope.builtin('dict');
  if (type.kind !== 'enum') return scope.typing('Any');
  const names = enumeratorNames(type);
  const members = type.enumerators.map(({ name, key }, at) => `("${names[at]}", ${quoted(name)}, ${key})`);
  return `${scope.support('define_enum')}(${quoted(type.name)}, [${members.join(', ')}])`;
}

function enumeratorNames({ enumerators }: EnumType): string[] {
  return pythonNames(
    enumerators.map(({ name }) => name),
    OF_EVERY_ENUM,
  );
}

function declare(type: Type, scope: Scope): string[] {
  const { name } = scope.placeOf(type);
  if (isClass(type)) return declareClass(type, name, scope);
  if (type.kind === 'enum') return declareEnum(type, name, scope);
  if (type.kind === 'variant') return declareVariant(type, name, scope);
  if (type.kind === 'struct') return declareDict(name, type.doc, type.fields, scope);
  return [`${name} = ${spelledOut(type, scope)}`, ...docstring(type.doc, rangeNote(type))];
}

function declareEnum(type: EnumType, name: string, outer: Scope): string[] {
  const names = enumeratorNames(type);
  const scope = outer.inside(names);
  const members = type.enumerators.flatMap(({ doc }, at) => [
    `${names[at]}: ${scope.typing('ClassVar')}[${scope.type(type)}]`,
    ...docstring(doc),
  ]);
  const literal = `${scope.typing('Literal')}[${type.enumerators.map(({ name }) => quoted(name)).join(', ')}]`;
  return [
    ...block(`class ${name}(${scope.support('Enum')})`, [...docstring(type.doc), ...members]),
    `${namesAlias(name)} = ${members.length > 0 ? literal : scope.union([])}`,
  ];
}

function declareDict(name: string, doc: string | undefined, fields: readonly Field[], outer: Scope): string[] {
  const typedDict = outer.typing('TypedDict');
  if (!fields.every((field) => isPlainName(field.name))) {
    const entries = fields.map((field) => `${quoted(field.name)}: ${read(field.type, outer)}`);
    return [`${name} = ${typedDict}("${name}", {${entries.join(', ')}})`, ...docstring(doc)];
  }
  const scope = outer.inside(fields.map((field) => field.name));
  const entries = fields.flatMap(({ name, type, doc }) => [
    `${name}: ${read(type, scope)}`,
    ...docstring(doc, rangeNote(type)),
  ]);
  return block(`class ${name}(${typedDict})`, [...docstring(doc), ...entries]);
}

// The tag reads as the index in text, which also equals the alternative's name.
function declareVariant({ alternatives, doc }: VariantType, name: string, outer: Scope): string[] {
  const scope = outer.inside(['type', 'value']);
  const names = alternatives.map((_, index) => `_${name}_${index}`);
  const dicts = alternatives.flatMap((alternative, index) =>
    block(`class ${names[index]}(${scope.typing('TypedDict')})`, [
      `type: ${scope.typing('Literal')}[${quoted(alternative.name)}, "${index}"]`,
      `value: ${read(alternative.type, scope)}`,
    ]),
  );
  return [...dicts, `${name} = ${scope.union(names)}`, ...docstring(doc)];
}

function declareClass(type: ClassType, name: string, outer: Scope): string[] {
  const direct = [...(type.parent ? [type.parent] : []), ...type.interfaces];
  // Python refuses a base that comes before one of its own descendants.
  const bases = direct.filter((base) => !direct.some((other) => other !== base && findAncestor(other, base.name)));
  const members = membersOf(type);
  const scope = outer.inside(members.keys());
  const inherited = new Set(bases.flatMap((base) => [...membersOf(base).keys()]));
  const body = [...members].flatMap(([member, write]) => (inherited.has(member) ? [] : write(scope)));
  const parents = bases.map((base) => outer.type(base)).join(', ') || outer.support('Object');
  return block(`class ${name}(${parents})`, [...docstring(type.doc), ...body]);
}

/** The members as the package `sen` names them. One that Python cannot spell is left to `getattr`. */
function membersOf({ properties, methods, events }: ClassType): Map<string, (scope: Scope) => string[]> {
  const members = new Map<string, (scope: Scope) => string[]>();
  const add = (wanted: string, write: (name: string, scope: Scope) => string[]): void => {
    let name = wanted;
    while (OF_EVERY_OBJECT.includes(name) || members.has(name)) name += '_';
    if (isPlainName(name)) members.set(name, (scope) => write(name, scope));
  };
  for (const property of properties) add(property.name, (name, scope) => declareProperty(name, property, scope));
  for (const method of methods) add(method.name, (name, scope) => declareMethod(name, method, scope));
  for (const property of properties) {
    const doc = `Calls back when \`${property.name}\` has changed.`;
    add(`on${upperFirst(property.name)}Changed`, (name, scope) => declareListener(name, '', doc, scope));
  }
  for (const event of events) add(`on${upperFirst(event.name)}`, (name, scope) => declareEvent(name, event, scope));
  return members;
}

function declareProperty(name: string, { type, access, doc }: Property, scope: Scope): string[] {
  const [given, taken, about] = [readWhole(type, scope), written(type, scope), docstring(doc, rangeNote(type))];
  if (access !== 'writable') return [`@${scope.builtin('property')}`, ...block(`def ${name}(self) -> ${given}`, about)];
  return [`${name}: ${given === taken ? given : `${scope.support('Writable')}[${given}, ${taken}]`}`, ...about];
}

function declareMethod(name: string, { args, returns, doc }: Method, scope: Scope): string[] {
  const names = pythonNames(
    args.map((arg) => arg.name),
    ['self', 'callback'],
  );
  const parameters = ['self', ...args.map(({ type }, at) => `${names[at]}: ${written(type, scope)}`)].join(', ');
  const result = returns && readWhole(returns, scope);
  const about = docstring(doc, ...args.map((arg, at) => arg.doc && `:param ${names[at]}: ${arg.doc}`));
  // An argument can be given by name only under the name that it has in the STL.
  const end = names.every((each, at) => each === args[at]?.name) ? '' : ', /';
  const overload = `@${scope.typing('overload')}`;
  return [
    overload,
    ...block(`def ${name}(${parameters}${end}) -> ${result ?? 'None'}`, about),
    overload,
    ...block(`def ${name}(${parameters}, callback: ${callback(result ?? '', scope)}, /) -> None`, about),
  ];
}

function declareEvent(name: string, { args, doc }: ClassEvent, scope: Scope): string[] {
  const [first, ...others] = new Set(args.map(({ type }) => read(type, scope)));
  const list = `${scope.builtin('list')}[${first === undefined || others.length > 0 ? scope.typing('Any') : first}]`;
  const order = `The callback gets the list [${args.map((arg) => `${arg.name}: ${arg.type.name}`).join(', ')}].`;
  return declareListener(name, list, doc ? `${doc}\n${order}` : order, scope);
}

function declareListener(name: string, parameter: string, doc: string, scope: Scope): string[] {
  const head = `def ${name}(self, callback: ${callback(parameter, scope)}, /) -> ${scope.support('Cancel')}`;
  return block(head, docstring(doc));
}

function callback(parameter: string, scope: Scope): string {
  return `${scope.typing('Callable')}[[${parameter}], ${scope.builtin('object')}]`;
}

/** The type of a value that a script reads. */
function read(type: ValueType, scope: Scope): string {
  return scope.isDeclared(type) ? scope.type(type) : spelledOut(type, scope);
}

/** The same for a value that is no part of another. A struct's time stays a `timedelta`, so that a script can give one. */
function readWhole(type: ValueType, scope: Scope): string {
  return isTime(unalias(type)) ? scope.from('import sen', '_sen_api', 'Duration') : read(type, scope);
}

function isTime({ name }: ValueType): boolean {
  return name === 'Duration' || name === 'TimeStamp';
}

function spelledOut(type: ValueType, scope: Scope): string {
  switch (type.kind) {
    case 'primitive':
      if (isTime(type)) return scope.datetime('timedelta');
      return scope.builtin(scalarName(type.name));
    case 'quantity':
      return scope.builtin(scalarName(type.storage));
    case 'alias':
      return read(type.target, scope);
    case 'optional':
      return `${scope.typing('Optional')}[${read(type.element, scope)}]`;
    case 'sequence':
    case 'array':
      return `${scope.builtin('list')}[${read(type.element, scope)}]`;
    default:
      return scope.type(type);
  }
}

/** The type of a value that a script gives. `around` ends the descent into a type that contains itself. */
function written(declared: ValueType, scope: Scope, around: readonly ValueType[] = []): string {
  const type = unalias(declared);
  if (type.kind === 'enum') return scope.union([scope.type(type), scope.type(type, namesAlias)]);
  if (type.kind === 'primitive' || type.kind === 'quantity') return scalarInput(type, scope);
  if (!('element' in type) || around.includes(type)) return read(declared, scope);
  const element = written(type.element, scope, [...around, type]);
  return `${scope.typing(type.kind === 'optional' ? 'Optional' : 'Sequence')}[${element}]`;
}
