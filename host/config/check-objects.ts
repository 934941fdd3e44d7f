import { requiredProperties } from '../../runtime/object/object-state.js';
import { shortName, unalias, type ClassType } from '../../runtime/types/descriptors.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import type { ObjectConfig } from './checked-config.js';
import type { ComponentCode } from './component-code.js';
import { childOf, type ConfigNode, type MapNode, type Place } from './nodes.js';
import type { Problems } from './problems.js';
import { checkName, firstKeyOf, readBus, readMaps, readRequired, warnOfUnknown } from './read-keys.js';
import { readValue } from './read-value.js';

const OWN_KEYS = ['name', 'class', 'bus'];
const MOST_LISTED = 8;

/** Checks the `objects` of each component in turn, as two of them cannot put one name on one bus either. */
export class ObjectChecker {
  readonly #problems: Problems;
  readonly #taken = new Set<string>();

  constructor(problems: Problems) {
    this.#problems = problems;
  }

  /** Without `code`, whose failure to load has been reported, it checks what needs no class. */
  check(component: MapNode, code: ComponentCode | undefined): ObjectConfig[] {
    return readMaps(component, 'objects', this.#problems).flatMap((map) => this.#checkObject(map, code) ?? []);
  }

  #checkObject(map: MapNode, code: ComponentCode | undefined): ObjectConfig | undefined {
    const problems = this.#problems;
    const name = readRequired(map, 'name', 'an object', problems);
    const subject = name ?? 'an object';
    const className = readRequired(map, 'class', subject, problems);
    const bus = readBus(map, 'bus', problems);
    if (name !== undefined) this.#claim(childOf(map, 'name') as ConfigNode, name, bus);
    if (className === undefined || !code) return undefined;
    const type = code.classes.get(className)?.type;
    if (!type) {
      problems.error((childOf(map, 'class') as ConfigNode).place, unknownClass(className, code));
      return undefined;
    }
    return { name: subject, className, bus, values: this.#readValues(map, subject, type) };
  }

  #claim(node: ConfigNode, name: string, bus: string | undefined): void {
    checkName(node, this.#problems);
    if (bus === undefined) return;
    const path = `${bus} ${name}`;
    if (this.#taken.has(path)) this.#problems.error(node.place, `there is already an object "${name}" on ${bus}`);
    this.#taken.add(path);
  }

  #readValues(map: MapNode, subject: string, type: ClassType): Record<string, unknown> {
    const known = [...OWN_KEYS, ...type.properties.map(({ name }) => name)];
    warnOfUnknown(map, known, `${type.name} has no property`, this.#problems);
    const place: Place = childOf(map, 'name')?.place ?? firstKeyOf(map);
    const required = requiredProperties(type);
    for (const { name, type: valueType } of required.filter(({ name }) => !map.entries.has(name))) {
      const message = `${subject} needs a value for "${name}" (${valueType.name}), a static property of ${type.name}`;
      this.#problems.error(place, message);
    }
    const values = type.properties.flatMap((property): [string, unknown][] => {
      const node = childOf(map, property.name);
      // A property that is called `name` or `bus` shares the object's key, if text can be its value.
      const isShadowed = OWN_KEYS.includes(property.name) && unalias(property.type).name !== 'string';
      if (!node || (isShadowed && !required.includes(property))) return [];
      return [[property.name, readValue(node, property.type, `${subject}.${property.name}`, this.#problems)]];
    });
    return Object.fromEntries(values);
  }
}

function unknownClass(className: string, { classes, types }: ComponentCode): string {
  const names = [...classes.keys()];
  const declared = types.find(({ name }) => name === className);
  if (declared?.kind === 'interface' || (declared?.kind === 'class' && declared.abstract)) {
    return `${className} is abstract: name a class that implements it.${listOf(names)}`;
  }
  const unknown = `none of this component's imports has the class ${JSON.stringify(className)}.`;
  if (names.length === 0) return `${unknown} Add its package to "imports".`;
  const elsewhere = names.find((name) => shortName(name) === shortName(className));
  return unknown + (didYouMean(className, names) || (elsewhere ? ` Did you mean "${elsewhere}"?` : listOf(names)));
}

function listOf(names: readonly string[]): string {
  if (names.length === 0) return '';
  return ` The imports have ${names.slice(0, MOST_LISTED).join(', ')}${names.length > MOST_LISTED ? ' and more' : ''}.`;
}
