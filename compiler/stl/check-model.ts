import { isClass, shortName, unalias } from '../../runtime/types/descriptors.js';
import type { ClassType, Field, Method, Property, Type, ValueType } from '../../runtime/types/descriptors.js';
import { fromJson } from '../../runtime/types/from-json.js';
import { linkTypes } from '../../runtime/types/link-types.js';
import type { ClassSpec, TypeRef, TypeSpec } from '../../runtime/types/specs.js';
import { breakCircles } from './circles.js';
import { spellingOf } from './declarations.js';
import { UNKNOWN, type Model } from './scope.js';
import type { Literal } from './syntax.js';

type Refuse = (item: object, message: string) => void;

const UNKNOWN_TYPE: Type = { kind: 'struct', name: UNKNOWN, fields: [] };
const MEMBERS = { properties: 'property', methods: 'method', events: 'event' } as const;

/** The checks that look at several types together: circles, inheritance and defaults. */
export function checkModel(all: readonly TypeSpec[], { places }: Model): void {
  const refuse: Refuse = (item, message) => places.get(item)?.report(places.get(item)!.at, message);
  const specs = new Map(all.map((spec) => [spec.name, spec]));
  breakCircles(specs, refuse);
  const types = linkTypes([...specs.values()], () => UNKNOWN_TYPE);

  function checkDefaults(own: readonly Field<TypeRef>[], linked: readonly Field[]): void {
    const byName = new Map(linked.map(({ name, type }) => [name, type]));
    for (const field of own) {
      const place = places.get(field);
      if (!place?.value) continue;
      const problem = defaultProblem(byName.get(field.name)!, field, place.value as Literal);
      if (problem) place.report(place.value, `bad default for "${field.name}": ${problem}`);
    }
  }

  for (const spec of specs.values()) {
    const type = types.get(spec.name)!;
    if (spec.kind === 'struct' && type.kind === 'struct') {
      const inherited = new Set(type.parent?.fields.map(({ name }) => name));
      for (const field of spec.fields.filter(({ name }) => inherited.has(name))) {
        refuse(field, `the field "${field.name}" is already inherited from ${type.parent!.name}`);
      }
      checkDefaults(spec.fields, type.fields);
    } else if (isClass(type)) {
      checkInheritance(spec as ClassSpec, type, refuse);
      checkDefaults((spec as ClassSpec).properties ?? [], type.properties);
    }
  }
}

// A class may repeat a member of an interface, or get it from several sides, as long as all agree.
function checkInheritance(spec: ClassSpec, type: ClassType, refuse: Refuse): void {
  for (const [list, what] of Object.entries(MEMBERS) as [keyof typeof MEMBERS, string][]) {
    const inherited = new Map<string, { from: ClassType; shape: string }>();
    for (const from of [...(type.parent ? [type.parent] : []), ...type.interfaces]) {
      for (const member of from[list]) {
        const [first, shape] = [inherited.get(member.name), shapeOf(member)];
        if (!first) inherited.set(member.name, { from, shape });
        else if (differ(first.shape, shape)) {
          const sources = `${first.from.name} and ${from.name}`;
          refuse(
            spec,
            `"${shortName(spec.name)}" gets two different forms of the ${what} "${member.name}", from ${sources}`,
          );
        }
      }
    }
    for (const member of spec[list] ?? []) {
      const first = inherited.get(member.name);
      if (first && first.from === type.parent) {
        refuse(member, `the ${what} "${member.name}" is already inherited from ${first.from.name}`);
      } else if (first && differ(first.shape, shapeOf(member))) {
        refuse(member, `the ${what} "${member.name}" differs from that of the interface ${first.from.name}`);
      }
    }
  }
}

function differ(a: string, b: string): boolean {
  return a !== b && !a.includes(UNKNOWN) && !b.includes(UNKNOWN);
}

function shapeOf(member: Property<TypeRef | ValueType> | Method<TypeRef | ValueType>): string {
  if ('type' in member) {
    const { type, access, checked, tags, transport = 'bestEffort' } = member;
    return JSON.stringify([spelling(type), access, checked, tags, transport, member.default]);
  }
  const args = member.args.map(({ name, type }) => [name, spelling(type)]);
  const { returns, local, deferred, transport } = member;
  return JSON.stringify([args, returns && spelling(returns), member.const, local, deferred, transport]);
}

function spelling(type: TypeRef | ValueType): string {
  return typeof type === 'object' && 'name' in type ? type.name : spellingOf(type);
}

function defaultProblem(type: ValueType, field: Field<TypeRef>, { kind, text }: Literal): string | undefined {
  let target = unalias(type);
  while (target.kind === 'optional') target = unalias(target.element);
  if (target === UNKNOWN_TYPE) return undefined;
  if (target.kind !== 'primitive' && target.kind !== 'enum' && target.kind !== 'quantity') {
    return field.default === null && unalias(type).kind === 'optional' ? undefined : `${type.name} has no literals`;
  }
  if (target.name === 'string' && kind !== 'string' && field.default !== null) return `text needs quotes: "${text}"`;
  const problems: string[] = [];
  fromJson(type, field.default, { report: ({ message }) => void problems.push(message) });
  return problems[0];
}
