import type { MethodSignatureStructure, OptionalKind, StatementStructures } from 'ts-morph';
import { unalias, type ClassEvent, type ClassType, type Property } from '../../runtime/types/descriptors.js';
import { memberNames } from '../../runtime/types/member-names.js';
import type { ModuleScope } from './module-scope.js';
import { jsDoc, parameterName, quoted } from './names.js';
import { Scope, StructureKind, VariableDeclarationKind } from './ts-morph.js';

type Signature = OptionalKind<MethodSignatureStructure>;
type Members = ReturnType<typeof membersAfter>;

// Every object literal has these, so TypeScript would refuse one that leaves out an optional value of such a name.
const OF_EVERY_OBJECT =
  /^(constructor|toString|toLocaleString|valueOf|hasOwnProperty|isPrototypeOf|propertyIsEnumerable)$/;

/** Declares the proxy type of a class or an interface, and the values that construct a class. */
export function classTypes(type: ClassType, scope: ModuleScope): StatementStructures[] {
  return [proxyType(type, scope), ...(type.kind === 'class' ? [valuesType(type, scope)] : [])];
}

/** Declares the descriptor of a class or an interface, and the base class of a class. */
export function classCode(type: ClassType, scope: ModuleScope, isolated: boolean): StatementStructures[] {
  const { name, isExported } = scope.declare(type);
  const descriptor: StatementStructures = {
    kind: StructureKind.VariableStatement,
    declarationKind: VariableDeclarationKind.Const,
    isExported,
    declarations: [
      { name, type: `$sen.ClassDescriptor<${name}>`, initializer: `$types.classDescriptor(${quoted(type.name)})` },
    ],
  };
  if (type.kind === 'interface') return [descriptor];

  // `extends` needs the parent's file loaded first, which a circle of imports cannot promise.
  const parent = type.parent && !scope.importsUs(type.parent) ? type.parent : undefined;
  const members = membersAfter(parent, type);
  const base = [accessors(type, members, scope), baseClass(type, parent, members, scope)];
  return [descriptor, ...(isolated ? inNamespace(scope.reference(type, 'Base'), base) : base)];
}

function inNamespace(name: string, statements: StatementStructures[]): StatementStructures[] {
  const trailingTrivia = `\nexport import ${name} = $$${name}.${name};`;
  return [{ kind: StructureKind.Module, name: `$$${name}`, statements, trailingTrivia }];
}

function membersAfter(parent: ClassType | undefined, type: ClassType) {
  const names = memberNames(type);
  return {
    properties: type.properties.map((it, at) => ({ ...it, ...names.properties[at]! })).slice(parent?.properties.length),
    methods: type.methods.map((it, at) => ({ ...it, ...names.methods[at]! })).slice(parent?.methods.length),
    events: type.events.map((it, at) => ({ ...it, ...names.events[at]! })).slice(parent?.events.length),
  };
}

function proxyType(type: ClassType, scope: ModuleScope): StatementStructures {
  const { properties, methods, events } = membersAfter(type.parent, type);
  const listen = (name: string, args: { name: string; type: string }[]): Signature => ({
    name,
    parameters: [{ name: 'listener', type: `(${args.map((it) => `${it.name}: ${it.type}`).join(', ')}) => unknown` }],
    returnType: '$sen.Cancel',
  });
  const call = (name: string, args: { name: string; type: string }[], result: string): Signature => {
    const options = args.some((it) => it.name === 'options') ? 'options$' : 'options';
    const parameters = [...args, { name: options, type: '$sen.CallOptions', hasQuestionToken: true }];
    return { name, parameters, returnType: `Promise<${result}>` };
  };
  return {
    kind: StructureKind.Interface,
    ...scope.declare(type),
    docs: jsDoc([type.doc]),
    extends: [type.parent ? scope.reference(type.parent) : '$sen.SenObject'],
    properties: properties.map((it) => ({ ...reader(it.get, it, scope), docs: jsDoc([it.doc]) })),
    methods: [
      ...properties.map((it) => listen(it.onChanged, [])),
      ...properties
        .filter(isWritable)
        .map((it) => call(it.setNext, [{ name: 'value', type: scope.input(it.type) }], 'void')),
      ...methods.map((it) => ({
        ...call(it.call, parametersOf(it, 'input', scope), it.returns ? scope.output(it.returns) : 'void'),
        docs: docsOf(it),
      })),
      ...events.map((it) => ({ ...listen(it.on, parametersOf(it, 'output', scope)), docs: jsDoc([it.doc]) })),
    ],
  };
}

function valuesType(type: ClassType, scope: ModuleScope): StatementStructures {
  return {
    kind: StructureKind.Interface,
    ...scope.declare(type, 'Values'),
    extends: type.parent ? [scope.reference(type.parent, 'Values')] : [],
    properties: type.properties.slice(type.parent?.properties.length).map((property) => {
      const inherent = !isRequired(property) && OF_EVERY_OBJECT.test(property.name);
      return {
        name: property.name,
        type: scope.input(property.type) + (inherent ? ` | Object['${property.name}']` : ''),
        isReadonly: true,
        hasQuestionToken: !isRequired(property),
      };
    }),
  };
}

// The runtime puts these on the prototype. An interface merges with the class and leaves no code behind.
function accessors(type: ClassType, { properties, events }: Members, scope: ModuleScope): StatementStructures {
  const settable = properties.filter(({ access }) => access !== 'static');
  return {
    kind: StructureKind.Interface,
    ...scope.declare(type, 'Base'),
    properties: [
      ...properties.map((it) => ({ ...reader(it.get, it, scope), docs: jsDoc([it.doc]) })),
      ...settable.map((it) => reader(it.next, it, scope)),
    ],
    methods: [
      ...settable.map((it) => ({ name: it.setNext, parameters: [{ name: 'value', type: scope.input(it.type) }] })),
      ...events.map((it) => ({ name: it.emit, parameters: parametersOf(it, 'input', scope), docs: docsOf(it) })),
    ].map((signature) => ({ ...signature, returnType: 'void' })),
  };
}

function baseClass(
  type: ClassType,
  parent: ClassType | undefined,
  members: Members,
  scope: ModuleScope,
): StatementStructures {
  const values = { name: 'values', type: scope.reference(type, 'Values') };
  const vetoes = members.properties
    .filter(isWritable)
    .map((it) => `protected ${it.accept}?(value: ${scope.output(it.type)}): boolean;`);
  return {
    kind: StructureKind.Class,
    ...scope.declare(type, 'Base'),
    docs: jsDoc([`Extend this to implement ${type.name}.`]),
    isAbstract: true,
    extends: parent ? scope.reference(parent, 'Base') : '$sen.LocalObject',
    properties: [
      {
        name: '$class',
        type: '$sen.ClassDescriptor',
        initializer: scope.reference(type),
        ...{ isStatic: true, hasOverrideKeyword: true, isReadonly: true },
        // ts-morph gives every method that is not abstract a body.
        trailingTrivia: vetoes.map((veto) => `\n${veto}`).join(''),
      },
    ],
    ctors: [
      {
        parameters: [
          { name: 'name', type: 'string' },
          type.properties.some(isRequired) ? values : { ...values, hasQuestionToken: true },
        ],
        statements: 'super(name, values);',
      },
    ],
    methods: members.methods.map((it) => {
      const result = it.returns ? scope.input(it.returns) : 'void';
      return {
        name: it.impl,
        scope: Scope.Protected,
        isAbstract: true,
        docs: docsOf(it),
        parameters: parametersOf(it, 'output', scope),
        returnType: `${result} | Promise<${result}>`,
      };
    }),
  };
}

function reader(name: string, property: Property, scope: ModuleScope) {
  return { name, type: scope.output(property.type), isReadonly: true };
}

function parametersOf({ args }: ClassEvent, direction: 'input' | 'output', scope: ModuleScope) {
  return args.map(({ name, type }) => ({ name: parameterName(name), type: scope[direction](type) }));
}

function docsOf({ doc, args }: ClassEvent): string[] {
  return jsDoc(
    [doc],
    args.flatMap((it) => (it.doc ? [[`param ${parameterName(it.name)}`, it.doc] as const] : [])),
  );
}

function isWritable({ access }: Property): boolean {
  return access === 'writable';
}

function isRequired(property: Property): boolean {
  return property.access === 'static' && property.default === undefined && unalias(property.type).kind !== 'optional';
}
