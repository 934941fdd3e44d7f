import type { StatementStructures } from 'ts-morph';
import type { QuantityType, ValueType } from '../../runtime/types/descriptors.js';
import type { ModuleScope } from './module-scope.js';
import { jsDoc, quoted } from './names.js';
import { StructureKind } from './ts-morph.js';

const LONGEST_UNION = 80;

/** Declares a value type. */
export function valueDeclaration(type: ValueType, scope: ModuleScope): StatementStructures {
  const declared = { ...scope.declare(type), docs: jsDoc([type.doc, ...notesOn(type)]) };
  if (type.kind !== 'struct') return { kind: StructureKind.TypeAlias, ...declared, type: definition(type, scope) };
  return {
    kind: StructureKind.Interface,
    ...declared,
    extends: type.parent ? [scope.reference(type.parent)] : [],
    properties: type.fields.slice(type.parent?.fields.length).map((field) => ({
      name: field.name,
      type: scope.output(field.type),
      isReadonly: true,
      docs: jsDoc([field.doc]),
    })),
  };
}

function definition(type: Exclude<ValueType, { kind: 'struct' }>, scope: ModuleScope): string {
  switch (type.kind) {
    case 'primitive':
      return scope.output(type);
    case 'quantity':
      return 'number';
    case 'enum':
      return union(type.enumerators.map(({ name }) => quoted(name)));
    case 'alias':
      return scope.output(type.target);
    case 'variant':
      return union(
        type.alternatives.map(
          ({ name, type }) => `{ readonly type: ${quoted(name)}; readonly value: ${scope.output(type)} }`,
        ),
      );
    default:
      return scope.container(type);
  }
}

function union(members: readonly string[]): string {
  const line = members.join(' | ') || 'never';
  return line.length <= LONGEST_UNION ? line : members.map((member) => `\n| ${member}`).join('');
}

// What the TypeScript type itself cannot say.
function notesOn(type: ValueType): string[] {
  if (type.kind === 'quantity') return [measureOf(type)];
  if (type.kind === 'array') return [`Exactly ${type.length} elements.`];
  if (type.kind === 'sequence') return type.max === undefined ? [] : [`At most ${type.max} elements.`];
  const choices = type.kind === 'enum' ? type.enumerators : type.kind === 'variant' ? type.alternatives : [];
  return choices.flatMap(({ name, doc }) => (doc ? [`- \`${name}\`: ${doc}`] : []));
}

function measureOf({ storage, unit, min, max }: QuantityType): string {
  const bounds = [min === undefined ? '' : `, at least ${min}`, max === undefined ? '' : `, at most ${max}`];
  return `Stored as ${storage}${unit ? `, in ${unit}` : ''}${bounds.join('')}.`;
}
