import { parse } from 'node:path';

const KEYWORDS = new Set(['true', 'false', 'class', 'enum', 'struct', 'static']);
const OF_EVERY_OBJECT = new Set(['name', 'id', 'localName', 'lastCommitTime', 'propertyUntyped']);

/** The package of the modules in a folder of this name. */
export function packageName(folder: string): string {
  return withoutAccents(folder)
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '_')
    .replace(/^(?=\d|$)/, '_');
}

/** The name of a type or a class: `METOC_Root` is `METOCRoot`. */
export function typeName(name: string): string {
  return upperFirst(wordsOf(name).join('')).replace(/^(?=\d)/, 'N');
}

/** The name of a field, a parameter or an enumerator: `CBRN-EVENT` is `cbrnEvent`. */
export function memberName(name: string): string {
  const words = wordsOf(name).map((word) => upperFirst(word === word.toUpperCase() ? word.toLowerCase() : word));
  const joined = words.join('').replace(/^./u, (first) => first.toLowerCase());
  return KEYWORDS.has(joined) ? `${joined}Val` : joined.replace(/^(?=\d)/, 'n');
}

/** The name of an attribute, which must not hide what every object has. */
export function propertyName(name: string): string {
  const converted = memberName(name);
  return OF_EVERY_OBJECT.has(converted) ? `${converted}NonSen` : converted;
}

/** The last word of a file's name, not counting a version: `ETR` for `NETN-ETR_v2.0.xml`. */
export function lastWordOf(path: string): string {
  return upperFirst(wordsOf(parse(path).name).findLast((word) => !/^v?\d+$/i.test(word)) ?? '');
}

/** Takes a name that is still free: the one wanted, or else that with 1, 2 and so on. */
export function claim(taken: Set<string>, wanted: string): string {
  let name = wanted;
  for (let count = 1; taken.has(name); count++) name = `${wanted}${count}`;
  taken.add(name);
  return name;
}

function wordsOf(name: string): string[] {
  return withoutAccents(name).match(/[A-Za-z0-9]+/g) ?? ['Unnamed'];
}

// STL and queries spell names in ASCII.
function withoutAccents(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').replaceAll('ß', 'ss');
}

function upperFirst(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
