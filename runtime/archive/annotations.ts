import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { decodeValue, encodeValue } from '../types/codec.js';
import type { AliasType, ValueType } from '../types/descriptors.js';
import { messageOf } from '../types/errors.js';
import { linkTypes } from '../types/link-types.js';
import { PRIMITIVES } from '../types/primitives.js';
import { readSpecs } from '../types/read-specs.js';
import type { TypeRef } from '../types/specs.js';
import { toSpecs } from '../types/to-specs.js';
import type { Annotation, Damage } from './entries.js';
import { ANNOTATIONS_FILE } from './format.js';

/** The name of an alias that stands for an annotation's type, which may have no name itself. STL cannot spell it. */
const ROOT = '(annotation)';
const CRC_DIGITS = 8;

/** Adds one annotation to the archive in a folder. */
export function appendAnnotation(
  folder: string,
  time: bigint,
  value: unknown,
  type: ValueType,
  name = ANNOTATIONS_FILE,
): void {
  const bytes = encodeValue(type, value, 'annotation');
  encodeValue(PRIMITIVES.TimeStamp, time, 'time');
  const [root, ...types] = toSpecs([{ kind: 'alias', name: ROOT, target: type }]);
  const { target } = root as AliasType<TypeRef>;
  const json = JSON.stringify({
    time: String(time),
    type: target,
    types,
    value: Buffer.from(bytes).toString('base64'),
  });
  // The first line break parts it from a line that a crash has cut short.
  appendFileSync(join(folder, name), `\n${crcOf(json)} ${json}\n`, { flush: true });
}

/** The annotations of the archive in a folder, by time. */
export function readAnnotations(
  folder: string,
  onDamage: (damage: Damage) => void,
  name = ANNOTATIONS_FILE,
): Annotation[] {
  const file = join(folder, name);
  if (!existsSync(file)) return [];
  const annotations: Annotation[] = [];
  let offset = 0;
  // Latin-1 has one character for each byte, so that offsets hold in a damaged file too.
  for (const [index, raw] of readFileSync(file, 'latin1')
    .split(/(?<=\n|\r(?!\n))/)
    .entries()) {
    const line = Buffer.from(raw, 'latin1').toString().trim();
    try {
      if (line !== '') annotations.push(parseLine(line));
    } catch (error) {
      const message = `${file}:${index + 1}: an annotation is damaged and left out: ${messageOf(error)}`;
      onDamage({ file, offset, length: raw.replace(/\n$/, '').length, message });
    }
    offset += raw.length;
  }
  return annotations.sort((a, b) => Number(a.time - b.time));
}

function parseLine(line: string): Annotation {
  const text = line.slice(CRC_DIGITS + 1);
  if (line.slice(0, CRC_DIGITS).toLowerCase() !== crcOf(text)) throw new Error('its checksum is wrong');
  const json = JSON.parse(text) as { time: string; type: unknown; types: unknown[]; value: string };
  const specs = readSpecs([{ kind: 'alias', name: ROOT, target: json.type }, ...json.types]);
  const type = (linkTypes(specs).get(ROOT) as AliasType).target;
  return { time: BigInt(json.time), type, value: decodeValue(type, Buffer.from(json.value, 'base64')) };
}

function crcOf(text: string): string {
  return crc32(text).toString(16).padStart(CRC_DIGITS, '0');
}
