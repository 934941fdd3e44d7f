import type { PrimitiveName } from '../../runtime/types/descriptors.js';
import { MAX_NESTING } from '../../runtime/types/limits.js';
import { dataTypeOf, type Declared } from './module.js';
import { BUILT_IN } from './standard-types.js';
import { unitIn } from './units.js';
import { valueOf, type Element } from './xml.js';

/** Finds the declaration of a name in the FOM. */
interface Finder {
  find(name: string): Declared | undefined;
}

const CHARACTERS = new Set(['HLAASCIIchar', 'HLAunicodeChar']);
const SIZES = [8, 16, 32, 64] as const;

/** The built-in type that takes the place of a declared one: a number for basic data, a string for characters. */
export function builtInFor(element: Element, types: Finder): PrimitiveName | undefined {
  if (element.tag === 'basicData') return basicType(element);
  const isDynamic = element.tag === 'arrayData' && /^(dynamic)?$/i.test(valueOf(element, 'cardinality'));
  return isDynamic && CHARACTERS.has(underlying(dataTypeOf(element), types, 'aliases')) ? 'string' : undefined;
}

/** The built-in type at the end of a chain of simple data, if there is one. `aliases` stops at a quantity. */
export function builtInBehind(name: string, types: Finder, through: 'aliases' | 'all'): PrimitiveName | undefined {
  const last = underlying(name, types, through);
  const element = types.find(last)?.element;
  return BUILT_IN.get(last) ?? (element && builtInFor(element, types));
}

/** Whether a data type is another name for its representation, with or without a unit. */
export function isSimple({ tag }: Element): boolean {
  return tag === 'simpleData' || tag.startsWith('referenceData');
}

function underlying(name: string, types: Finder, through: 'aliases' | 'all'): string {
  // A circle is reported once the specs are made.
  for (let depth = 0; depth < MAX_NESTING && !BUILT_IN.has(name); depth++) {
    const element = types.find(name)?.element;
    if (!element || !isSimple(element) || (through === 'aliases' && unitIn(valueOf(element, 'units')))) break;
    name = dataTypeOf(element, 'representation');
  }
  return name;
}

function basicType(element: Element): PrimitiveName | undefined {
  const bits = Number.parseInt(valueOf(element, 'size'));
  const size = SIZES.find((size) => bits > 0 && bits <= size);
  if (size === undefined) return undefined;
  const words = ['name', 'interpretation', 'encoding'].map((key) => valueOf(element, key)).join('\n');
  if (/float|double|(single|half).precision/i.test(words)) return size === 64 ? 'f64' : 'f32';
  if (/unsigned|^uint|[[(]\s*0\s*(,|\.\.)/i.test(words)) return `u${size}`;
  return /signed|complement|^int|integer|[[(]\s*-/i.test(words) ? `i${size}` : `u${size}`;
}
