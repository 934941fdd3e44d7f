import { isAlias, isMap, isScalar, isSeq, parseDocument, type ParsedNode, type YAMLError, type YAMLMap } from 'yaml';
import type { SourceFile } from '../../compiler/text/diagnostics.js';
import { MAX_NESTING, MAX_TEXT_FILE_BYTES } from '../../runtime/types/limits.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { outlineOf, substitute, type Environment, type Substituted } from './environment.js';
import { describe, itemsOf, textOf, type ConfigNode, type Entry, type Place, type ScalarNode } from './nodes.js';
import { Problems } from './problems.js';
import { isSecretName, maskSecrets, MISREAD_SECRET, readsSecretVariable } from './secrets.js';

// The library's check for repeated keys is quadratic, and its other tags give values that STL has no type for.
const OPTIONS = { intAsBigInt: true, uniqueKeys: false, prettyErrors: false, resolveKnownTags: false, schema: 'core' };
const TOO_DEEP = `the nesting is deeper than the limit of ${MAX_NESTING} levels`;
const TOO_LARGE = `with its aliases written out, the file is past the limit of ${MAX_TEXT_FILE_BYTES / 2 ** 20} MiB`;
/** About what a value takes in a file besides its text. */
const VALUE_OVERHEAD = 4;

/** How far before a value its key is looked for. */
const LONGEST_KEY = 80;

const REWORDED: Partial<Record<YAMLError['code'], string>> = {
  MULTIPLE_DOCS: 'a configuration is one YAML document, and a second one begins here',
  RESOURCE_EXHAUSTION: TOO_DEEP,
  TAB_AS_INDENT: 'YAML is indented with spaces, and this is a tab',
  BLOCK_AS_IMPLICIT_KEY: 'a key cannot begin here. Check the indentation, and put quotes around text that holds ": "',
};

/** Parses one file, with `@env`, anchors and merge keys resolved. It gives nothing if the file is not well-formed. */
export function parseYaml(source: SourceFile, env: Environment, problems: Problems): ConfigNode | undefined {
  const file = { ...source };
  const reader = new NodeReader(file, substitute(file, env, secretMask(file), problems), problems);
  const root = reader.readDocument();
  file.text = maskSecrets(file.text, reader.secrets);
  return root;
}

// It is read from the outline, since a value may break the structure that shows it to be a secret.
function secretMask(file: SourceFile): Uint8Array {
  const mask = new Uint8Array(file.text.length);
  if (!file.text.includes('@env(')) return mask;
  const reader = new NodeReader(file, outlineOf(file), new Problems());
  reader.readDocument();
  for (const place of reader.secrets) if (place.file) mask.fill(1, place.offset, place.offset + place.length);
  return mask;
}

// What follows a colon is a piece of the text, which may be a secret.
function wordingOf({ code, message }: YAMLError): string {
  const bare = code === 'UNEXPECTED_TOKEN' ? message.replace(/(?<=\w): .*/s, '') : message;
  return REWORDED[code] ?? bare.replace(/^[A-Z](?=[a-z ])/, (c) => c.toLowerCase());
}

/** A node, with how large and how deep it is when its aliases are written out. */
interface Anchored {
  readonly node: ConfigNode;
  readonly size: number;
  readonly height: number;
}

class NodeReader {
  readonly secrets: Place[] = [];
  readonly #file: SourceFile;
  readonly #substituted: Substituted;
  readonly #problems: Problems;
  readonly #anchors = new Map<string, Anchored | 'open'>();
  readonly #failures = new Set<string>();
  #size = 0;
  #deepest = 0;

  constructor(file: SourceFile, substituted: Substituted, problems: Problems) {
    this.#file = file;
    this.#substituted = substituted;
    this.#problems = problems;
  }

  readDocument(): ConfigNode | undefined {
    const start = this.#placeOf([0, 0]);
    let document;
    try {
      document = parseDocument(this.#substituted.text, OPTIONS);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.#fail(start, TOO_DEEP);
      return undefined;
    }
    for (const error of document.errors) this.#fail(this.#placeOf(error.pos), wordingOf(error));
    for (const { pos, message } of document.warnings) {
      const place = this.#placeOf(pos);
      const before = this.#substituted.text.slice(Math.max(0, pos[0] - LONGEST_KEY), pos[0]);
      if (this.#secretEndAt(place)) this.#fail(place, MISREAD_SECRET);
      else if (!isSecretName(before.replace(/["']?:\s+$/, ''))) this.#problems.warn(place, message);
      else this.#hide(this.#fail(place, 'YAML takes this secret for a tag. Put quotes around it.'));
    }
    const root = this.#read(document.contents, 0, start);
    return this.#failures.size > 0 ? undefined : root;
  }

  #read(source: ParsedNode | null, depth: number, fallback: Place): ConfigNode {
    if (!source) return nothingAt(fallback);
    const place = source.range[0] === source.range[1] ? fallback : this.#placeOf(source.range);
    if (isAlias(source)) return this.#follow(source.source, depth, place);
    if (depth > MAX_NESTING) return this.#fail(place, TOO_DEEP);
    if (!source.anchor) return this.#readValue(source, depth, place);
    const [sizeBefore, deepestBefore] = [this.#size, this.#deepest];
    this.#anchors.set(source.anchor, 'open');
    this.#deepest = depth;
    const node = this.#readValue(source, depth, place);
    this.#anchors.set(source.anchor, { node, size: this.#size - sizeBefore, height: this.#deepest - depth });
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return node;
  }

  #readValue(source: ParsedNode, depth: number, place: Place): ConfigNode {
    this.#size += VALUE_OVERHEAD;
    this.#deepest = Math.max(this.#deepest, depth);
    if (isMap(source)) return { kind: 'map', place, entries: this.#readEntries(source, depth + 1, place) };
    if (isSeq(source))
      return { kind: 'list', place, items: source.items.map((it) => this.#read(it, depth + 1, place)) };
    if (!isScalar(source)) return nothingAt(place);
    const text = source.source;
    const value = source.value === 0n && text.startsWith('-') ? -0 : (source.value as ScalarNode['value']);
    this.#size += text.length;
    const node: ConfigNode = { kind: 'scalar', place, value, text };
    const written = place.file ? this.#file.text.slice(place.offset, place.offset + place.length) : '';
    if (readsSecretVariable(written)) this.#hide(node);
    return node;
  }

  #readEntries(map: YAMLMap.Parsed, depth: number, place: Place): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    const own = new Set<string>();
    for (const pair of map.items) {
      const keyNode = this.#read(pair.key, depth, place);
      const node = this.#read(pair.value, depth, keyNode.place);
      const key = keyNode.kind === 'scalar' ? keyNode.text : undefined;
      if (key === undefined) this.#fail(keyNode.place, `expected a name as the key, got ${describe(keyNode)}`);
      else if (key === '<<' && isScalar(pair.key) && pair.key.type === 'PLAIN') this.#inherit(entries, node);
      else if (own.has(key)) this.#report(keyNode.place, `the key "${key}" is given twice`);
      else {
        own.add(key);
        entries.set(key, { key: keyNode.place, node, anchored: !isAlias(pair.value) && !!pair.value?.anchor });
      }
      if (isSecretName(key ?? '') && (node.kind !== 'scalar' || textOf(node))) this.#hide(node);
      if (isSecretName(key ?? '') && pair.value && !this.#secretEndAt(keyNode.place)) this.#requireWhole(pair.value);
    }
    return entries;
  }

  // A map's own keys win over merged ones wherever they stand, and an earlier merged map wins over a later one.
  #inherit(entries: Map<string, Entry>, merged: ConfigNode): void {
    for (const item of itemsOf(merged)) {
      if (item.kind !== 'map') this.#fail(item.place, `<< merges maps, and this is ${describe(item)}`);
      else for (const [key, entry] of item.entries) if (!entries.has(key)) entries.set(key, entry);
    }
  }

  #follow(name: string, depth: number, place: Place): ConfigNode {
    const anchored = this.#anchors.get(name);
    if (anchored === 'open') return this.#fail(place, `*${name} is inside the value that it stands for`);
    if (!anchored) {
      const hint = didYouMean(name, [...this.#anchors.keys()]);
      return this.#fail(place, `there is no anchor &${name} before this in its file.${hint}`);
    }
    this.#size += anchored.size;
    this.#deepest = Math.max(this.#deepest, depth + anchored.height);
    if (this.#size > MAX_TEXT_FILE_BYTES) return this.#fail(place, TOO_LARGE);
    return depth + anchored.height > MAX_NESTING ? this.#fail(place, TOO_DEEP) : anchored.node;
  }

  // The rest of a secret that YAML has cut short would be dropped as a comment, or be quoted as an unknown key.
  #requireWhole({ range: [, end] }: ParsedNode): void {
    const rest = this.#placeOf([end, end]);
    if (end < (this.#secretEndAt(rest) ?? 0)) this.#fail(rest, MISREAD_SECRET);
  }

  #secretEndAt(place: Place): number | undefined {
    return place.file && this.#substituted.secretEnds.get(place.offset);
  }

  #report(place: Place, message: string): void {
    this.#problems.error(place, this.#secretEndAt(place) ? MISREAD_SECRET : message);
  }

  #hide(node: ConfigNode): void {
    node.secret = true;
    this.secrets.push(node.place);
  }

  #fail(place: Place, message: string): ConfigNode {
    const isRepeatedLimit = (message === TOO_DEEP || message === TOO_LARGE) && this.#failures.has(message);
    if (!isRepeatedLimit) this.#report(place, message);
    this.#failures.add(message);
    return nothingAt(place);
  }

  #placeOf([start, end]: readonly [number, number, ...number[]]): Place {
    return { file: this.#file, ...this.#substituted.originOf(start, end) };
  }
}

function nothingAt(place: Place): ConfigNode {
  return { kind: 'scalar', place, value: null, text: '' };
}
