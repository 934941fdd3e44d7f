import { packageOf, shortName, type Field, type Method } from '../../runtime/types/descriptors.js';
import type { TypeRef, TypeSpec } from '../../runtime/types/specs.js';
import { GENERATED_MARK } from '../text/generated-mark.js';
import { ancestorsOf, isClassSpec, spell } from './members.js';

/** An enum of a FOM can have hundreds. */
const MOST_ENUMERATORS = 12;

/** How one language of diagrams writes each part. */
interface Notation {
  readonly file: string;
  readonly head: readonly string[];
  readonly tail: readonly string[];
  readonly brackets: [string, string];
  box(id: string, title: string, stereotype: string, members: readonly string[]): string[];
}

const PLANTUML: Notation = {
  file: 'types.puml',
  head: [
    '@startuml',
    `' ${GENERATED_MARK}`,
    'set namespaceSeparator none',
    'left to right direction',
    'hide empty members',
    'hide circle',
  ],
  tail: ['@enduml'],
  brackets: ['<', '>'],
  // A tilde keeps two underscores from meaning underlined text.
  box: (id, title, stereotype, members) =>
    [`class "${title}" as ${id} <<${stereotype}>> {`, ...members.map((member) => `  ${member}`), '}'].map((line) =>
      line.replaceAll('__', '~__'),
    ),
};

const MERMAID: Notation = {
  file: 'types.mmd',
  head: ['classDiagram', `%% ${GENERATED_MARK}`, 'direction LR'],
  tail: [],
  // Its own brackets, tildes, go wrong around a comma.
  brackets: ['‹', '›'],
  box: (id, title, stereotype, members) => [
    `class ${id}["${title}"] {`,
    ...[`<<${stereotype}>>`, ...members].map((member) => `  ${member}`),
    '}',
  ],
};

/** Generates a class diagram of the types that have members. Arrows show what extends what, and what holds what. */
export function emitUml(specs: readonly TypeSpec[], language: 'plantuml' | 'mermaid'): Map<string, string> {
  const notation = language === 'mermaid' ? MERMAID : PLANTUML;
  const byName = new Map(specs.map((spec) => [spec.name, spec]));
  const drawn = specs.filter((spec) => isClassSpec(spec) || ['struct', 'variant', 'enum'].includes(spec.kind));
  const ids = new Map(drawn.map(({ name }, index) => [name, `t${index}`]));
  const isOnePackage = new Set(drawn.map(({ name }) => packageOf(name))).size === 1;
  const heldBy = (ref: TypeRef, depth = 0): string | undefined => {
    const spec = typeof ref === 'string' ? byName.get(ref) : ref;
    if (spec && 'element' in spec) return depth < specs.length ? heldBy(spec.element, depth + 1) : undefined;
    return spec?.kind === 'alias' ? heldBy(spec.target, depth + 1) : ids.get(ref as string);
  };

  const boxes = drawn.flatMap((spec) => {
    const stereotype = isClassSpec(spec) && spec.abstract ? 'abstract' : spec.kind;
    return notation.box(
      ids.get(spec.name) as string,
      isOnePackage ? shortName(spec.name) : spec.name,
      stereotype,
      membersOf(spec, notation),
    );
  });
  const arrows = drawn.flatMap((spec) => {
    const id = ids.get(spec.name) as string;
    const held = new Set(partsOf(spec).flatMap(({ type }) => heldBy(type) ?? []));
    const arrowTo = (name: string): string => (byName.get(name)?.kind === 'interface' ? '<|..' : '<|--');
    return [
      ...ancestorsOf(spec).map((name) => `${ids.get(name)} ${arrowTo(name)} ${id}`),
      ...[...held].map((other) => `${id} *-- ${other}`),
    ];
  });
  return new Map([[notation.file, `${[...notation.head, ...boxes, ...arrows, ...notation.tail].join('\n')}\n`]]);
}

function partsOf(spec: TypeSpec): readonly Field<TypeRef>[] {
  if (isClassSpec(spec)) return spec.properties ?? [];
  return spec.kind === 'struct' ? spec.fields : spec.kind === 'variant' ? spec.alternatives : [];
}

function membersOf(spec: TypeSpec, { brackets }: Notation): string[] {
  if (spec.kind === 'enum') {
    const more = spec.enumerators.length - MOST_ENUMERATORS;
    return [
      ...spec.enumerators.slice(0, MOST_ENUMERATORS).map(({ name }) => `+${name}`),
      ...(more > 0 ? [`and ${more} more`] : []),
    ];
  }
  const typed = ({ name, type }: Field<TypeRef>): string => `${name} : ${spell(type, shortName, brackets)}`;
  const call = ({ name, args, returns }: Method<TypeRef>): string =>
    `${name}(${args.map(typed).join(', ')})${returns ? ` ${spell(returns, shortName, brackets)}` : ''}`;
  const calls = isClassSpec(spec)
    ? [...(spec.methods ?? []).map(call), ...(spec.events ?? []).map((event) => `event ${call(event)}`)]
    : [];
  return [...partsOf(spec).map(typed), ...calls].map((member) => `+${member}`);
}
