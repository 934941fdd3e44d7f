import { packageOf, shortName, type Type } from '../../runtime/types/descriptors.js';

/** What generated code calls a type, its base class, or the values that construct one. */
export type Role = '' | 'Base' | 'Values';

/** A name in a generated file. `local` differs where `exported` would hide a global that the file may need. */
export interface Binding {
  readonly exported: string;
  readonly local: string;
}

const RESERVED = new Set(
  (
    'arguments await break case catch class const continue debugger default delete do else enum eval export extends ' +
    'false finally for function if implements import in instanceof interface let new null package private protected ' +
    'public return static super switch this throw true try typeof var void while with yield'
  ).split(' '),
);

const NOT_TYPES = new Set(
  (
    'abstract accessor any as asserts async bigint boolean declare infer intrinsic is keyof namespace never number ' +
    'object of readonly satisfies string symbol type undefined unique unknown using globalThis __proto__ __esModule'
  ).split(' '),
);

// Used by our own code, or by what a bundler or a CommonJS loader puts around it.
const GLOBALS = new Set(
  (
    'Array Error JSON Map Object Promise Reflect Set String Symbol TypeError Uint8Array WeakMap ' +
    'exports module require __dirname __filename'
  ).split(' '),
);

/** The TypeScript names of all types. The STL's own win over derived ones, and the loser gets a `$`. */
export function bindNames(types: readonly Type[]): (name: string, role?: Role) => Binding {
  const taken = new Set<string>();
  const bindings = new Map<string, Binding>();
  for (const role of ['', 'Base', 'Values'] as const) {
    for (const { name } of types.filter(({ kind }) => role === '' || kind === 'class')) {
      let exported = shortName(name) + role;
      while (RESERVED.has(exported) || NOT_TYPES.has(exported) || taken.has(`${packageOf(name)}.${exported}`)) {
        exported += '$';
      }
      taken.add(`${packageOf(name)}.${exported}`);
      bindings.set(`${name} ${role}`, { exported, local: GLOBALS.has(exported) ? `${exported}$` : exported });
    }
  }
  return (name, role = '') => bindings.get(`${name} ${role}`)!;
}

/** The name of a parameter. */
export function parameterName(name: string): string {
  return RESERVED.has(name) ? `${name}$` : name;
}

/** What a generated file calls the file of another package. */
export function moduleName(stlPackage: string): string {
  return `$_${stlPackage.replaceAll('.', '$')}`;
}

/** Text as a string literal. */
export function quoted(text: string): string {
  return /^[\w .,<>/-]*$/.test(text) ? `'${text}'` : JSON.stringify(text);
}

/** A JSDoc comment of these lines, in which nothing can end the comment or act as a tag. `tags` are our own. */
export function jsDoc(
  lines: readonly (string | undefined)[],
  tags: readonly (readonly [string, string])[] = [],
): string[] {
  const plain = (text: string) => text.replaceAll('*/', '*\\/').replaceAll('@', '\\@').replace(/^\*/gm, '\\*');
  const all = [
    ...lines.flatMap((line) => (line ? [plain(line)] : [])),
    ...tags.map(([tag, text]) => `@${tag} ${plain(text)}`),
  ];
  return all.length > 0 ? [all.join('\n')] : [];
}
