import { childrenOf, valueOf, type Element, type Report } from './xml.js';

const DATA_TAGS = new Set([
  ...['basicData', 'simpleData', 'referenceDataType', 'referenceData', 'enumeratedData'],
  ...['arrayData', 'fixedRecordData', 'variantRecordData'],
]);

/** One FOM file, in any dialect. */
export interface Module {
  readonly package: string;
  readonly root: Element;
  readonly dataTypes: readonly Declared[];
  readonly objects: readonly DeclaredClass[];
  readonly interactions: readonly DeclaredClass[];
}

/** An element that gives something a name. */
export interface Declared {
  readonly name: string;
  readonly element: Element;
  readonly package: string;
}

/** An object class or an interaction class. `path` leaves out the root, so the root's own is empty. */
export interface DeclaredClass extends Declared {
  readonly path: readonly string[];
  /** Its attributes or parameters. */
  readonly members: readonly Element[];
}

/** Lists what a module declares. Parents come before their subclasses. */
export function readModule(root: Element, inPackage: string, report: Report): Module {
  const isNamed = (element: Element): boolean => {
    if (valueOf(element, 'name') === '') report(element, 'name', `this <${element.tag}> has no name`);
    return valueOf(element, 'name') !== '';
  };
  const declared = (element: Element): Declared => ({ name: valueOf(element, 'name'), element, package: inPackage });

  function classes(section: string, tag: string, memberTag: string, rootName: RegExp): DeclaredClass[] {
    const below = (parent: Element, above: readonly string[]): DeclaredClass[] =>
      childrenOf(parent, tag)
        .filter(isNamed)
        .flatMap((element) => {
          const name = valueOf(element, 'name');
          const path = above.length === 0 && rootName.test(name) ? [] : [...above, name];
          const members = childrenOf(element, memberTag).filter(isNamed);
          return [{ ...declared(element), path, members }, ...below(element, path)];
        });
    return childrenOf(root, section).flatMap((element) => below(element, []));
  }

  const tables = childrenOf(root, 'dataTypes').flatMap(({ children }) => children);
  const dataTypes = tables.flatMap(({ children }) => children).filter(({ tag }) => DATA_TAGS.has(tag));
  return {
    package: inPackage,
    root,
    dataTypes: dataTypes.filter(isNamed).map(declared),
    objects: classes('objects', 'objectClass', 'attribute', /^(HLA)?objectRoot$/i),
    interactions: classes('interactions', 'interactionClass', 'parameter', /^(HLA)?interactionRoot$/i),
  };
}

/** The name of the data type that an element holds. Empty if it holds no data. */
export function dataTypeOf(element: Element, key = 'dataType'): string {
  const name = valueOf(element, key);
  return /^N\/?A$/.test(name) ? '' : name;
}

/** The semantics of the first of these elements that has any, as a `doc` with no indentation. */
export function docOf(...elements: readonly Element[]): { doc?: string } {
  const text = elements.map((element) => valueOf(element, 'semantics')).find((text) => !/^(N\/?A|-NULL-)?$/.test(text));
  const lines = text?.split(/[\n\r\u2028\u2029]/).map((line) => line.trim().replace(/\s+/g, ' '));
  return lines ? { doc: lines.filter((line) => line !== '').join('\n') } : {};
}

/** Items by key, with the keys and the items of each in their first order. */
export function grouped<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, [T, ...T[]]> {
  const groups = new Map<string, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
