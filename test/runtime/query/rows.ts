import { compileFilter } from '../../../runtime/query/compile.js';
import { parseQuery } from '../../../runtime/query/parse.js';
import { decodeValue, encodeValue } from '../../../runtime/types/codec.js';
import { layoutOf } from '../../../runtime/types/layout.js';
import { PRIMITIVES as P } from '../../../runtime/types/primitives.js';

const fields = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));
const struct = (name, types) => ({ kind: 'struct', name, fields: fields(types) });
const optional = (element) => ({ kind: 'optional', name: `optional<${element.name}>`, element });

export const classOf = (name, types, more = {}) => ({
  kind: 'class',
  name,
  interfaces: [],
  properties: fields(types),
  methods: [],
  events: [],
  ...more,
});

const Circle = struct('demo.Circle', { radius: P.f64 });
const Box = struct('demo.Box', { depth: P.u8, width: P.i16 });
const enumerators = [
  { name: 'idle', key: 0 },
  { name: 'climbing', key: 5 },
  { name: 'cruising', key: 300 },
];

const TYPES = {
  count: P.i32,
  total: P.u64,
  delta: P.i64,
  level: P.f32,
  ratio: P.f64,
  active: P.bool,
  mode: { kind: 'enum', name: 'demo.Mode', storage: 'u16', enumerators },
  speed: { kind: 'quantity', name: 'demo.Speed', storage: 'f32', unit: 'm_per_s' },
  range: { kind: 'quantity', name: 'demo.Range', storage: 'u64', unit: 'm' },
  age: P.Duration,
  seen: P.TimeStamp,
  position: { kind: 'alias', name: 'demo.Position', target: struct('demo.Point', { x: P.f64, y: P.f64 }) },
  target: optional(P.i32),
  shape: { kind: 'variant', name: 'demo.Shape', alternatives: fields({ Circle, Crate: Box, Pallet: Box }) },
};

const VALUES = {
  count: 7,
  total: 2n ** 64n - 1n,
  delta: -(2n ** 53n) - 1n,
  level: 0.1,
  ratio: NaN,
  active: true,
  mode: 'climbing',
  speed: 60,
  range: 1100,
  age: 100_000_000n,
  seen: 1_767_225_600_000_000_001n,
  position: { x: 3, y: -4 },
  target: null,
  shape: { type: 'Pallet', value: { depth: 1, width: -2 } },
};

/** Has each value twice: in the row, and under `held`, which its string keeps out of the row. */
export const Track = classOf('demo.Track', {
  ...TYPES,
  label: P.string,
  held: struct('demo.Held', { label: P.string, ...TYPES }),
});

export function rowOf(type, values) {
  const layout = layoutOf(type);
  const offset = 12;
  const bytes = new Uint8Array(offset + layout.rowBytes).fill(0xff);
  const held = [];
  for (const slot of layout.slots) {
    const { name, type } = slot.property;
    const encoded = encodeValue(type, values[name], name);
    if (slot.size < 0) held[slot.offset] = { bytes: encoded, value: decodeValue(type, encoded) };
    else bytes.set(encoded, offset + slot.offset);
  }
  return { name: 'track1', id: 42, view: new DataView(bytes.buffer), offset, held };
}

export function trackRow(changes = {}) {
  const values = { ...VALUES, label: 'Blue 1', ...changes };
  return rowOf(Track, { ...values, held: values });
}

export const queryOf = (where) => parseQuery(`SELECT * FROM a.b WHERE ${where}`);
export const filterOf = (where) => compileFilter(queryOf(where), layoutOf(Track));

/** The same condition on the held copies. */
export const onHeld = (where) => where.replace(new RegExp(`\\b(${Object.keys(TYPES).join('|')})\\b`, 'g'), 'held.$1');
