import { isBytes, unalias, type ConcreteType, type NumberName, type ValueType } from './descriptors.js';
import { fixedSize, variantTag } from './fixed-size.js';
import { INTEGER_RANGES } from './primitives.js';
import { enumTables, scalarOf, storedBounds, VIEW_METHODS } from './scalars.js';
import { compileSource } from './specialise.js';

/** Reads and writes a fixed-size type in place. */
export interface FixedAccess {
  readonly read: (view: DataView, at: number) => unknown;
  /** `false` means that the value is bad or unusual, and that any of its bytes may be written: ask the plain codec. */
  readonly write: (view: DataView, at: number, value: unknown) => boolean;
}

/** Source that reads a value as an expression, and statements that write the variable `x` or return false. */
interface Source {
  readonly read: string;
  readonly write: string;
}

/** Generates the access to a fixed-size type. `accessOf` gives that of its parts, which V8 inlines. */
export function generateAccess(type: ValueType, accessOf: (part: ValueType) => FixedAccess): FixedAccess | undefined {
  const parameters: Record<string, unknown> = {};
  let count = 0;

  function pass(value: unknown): string {
    const name = `p${count++}`;
    parameters[name] = value;
    return name;
  }

  function call({ read, write }: FixedAccess, at: string): Source {
    return { read: `${pass(read)}(v, ${at})`, write: `if (!${pass(write)}(v, ${at}, x)) return false;` };
  }

  function part(named: ValueType, at: string): Source {
    const type = unalias(named);
    return 'storage' in type || type.kind === 'primitive' ? source(type, at) : call(accessOf(type), at);
  }

  function source(type: ConcreteType, at: string): Source {
    const size = sizeOf(type);
    switch (type.kind) {
      case 'primitive':
        if (type.name === 'bool') {
          return {
            read: `v.getUint8(${at}) !== 0`,
            write: `if (typeof x !== 'boolean') return false; v.setUint8(${at}, x ? 1 : 0);`,
          };
        }
        return number(type.name in VIEW_METHODS ? (type.name as NumberName) : 'i64', at);
      case 'enum':
      case 'quantity': {
        if (type.storage === 'u64' || type.storage === 'i64') {
          return { read: `${pass(scalarOf(type).read)}(v, ${at})`, write: 'return false;' };
        }
        const { read, write } = number(type.storage, at);
        if (type.kind === 'enum') {
          const { keys, names } = enumTables(type);
          return { read: `${pass(names)}.get(${read})`, write: `x = ${pass(keys)}.get(x); ${write}` };
        }
        if (type.min === undefined && type.max === undefined) return { read, write };
        const [min, max] = storedBounds(type).map(pass);
        return { read, write: `${write} if (x < ${min} || x > ${max}) return false;` };
      }
      case 'optional': {
        const { read, write } = part(type.element, `${at} + 1`);
        return {
          read: `v.getUint8(${at}) === 0 ? null : ${read}`,
          write: `if (x === null || x === undefined) { ${zero(at, 0, size)} } else { v.setUint8(${at}, 1); ${write} }`,
        };
      }
      case 'struct': {
        let offset = 0;
        const fields = type.fields.map((field) => {
          const source = part(field.type, `${at} + ${offset}`);
          offset += sizeOf(field.type);
          return { key: pass(field.name), ...source };
        });
        // A field such as `constructor` may be inherited where it was left out, which the plain codec tells apart.
        const unusual = type.fields.some(({ name }) => name in {});
        return {
          // A literal with computed keys stays ten times slower for good once a field that was whole has had a fraction.
          read: unusual
            ? `{ ${fields.map(({ key, read }) => `[${key}]: ${read}`).join(', ')} }`
            : `{}; ${fields.map(({ key, read }) => `value[${key}] = ${read}`).join('; ')}`,
          write: `if (${unusual} || typeof x !== 'object' || x === null || Array.isArray(x)) return false; const o = x;
            ${fields.map(({ key, write }) => `{ let x = o[${key}]; ${write} }`).join('\n')} ${zero(at, offset, size)}`,
        };
      }
      case 'variant': {
        const tag = VIEW_METHODS[variantTag(type)];
        const tagSize = tag === 'Uint8' ? 1 : 2;
        const cases = type.alternatives.map((alternative, index) => {
          const name = pass(alternative.name);
          const { read, write } = part(alternative.type, `${at} + ${tagSize}`);
          const rest = zero(at, tagSize + sizeOf(alternative.type), size);
          return {
            read: `case ${index}: return { type: ${name}, value: ${read} };`,
            write: `case ${name}: { let x = o.value; v.set${tag}(${at}, ${index}, true); ${write} ${rest} break; }`,
          };
        });
        return {
          read: `undefined; switch (v.get${tag}(${at}, true)) { ${cases.map((one) => one.read).join('\n')} }`,
          write: `if (typeof x !== 'object' || x === null) return false; const o = x;
            switch (o.type) { ${cases.map((one) => one.write).join('\n')} default: return false; }`,
        };
      }
      case 'array': {
        const length = pass(type.length);
        const { read, write } = part(type.element, `${at} + i * ${sizeOf(type.element)}`);
        const each = `for (let i = 0; i < ${length}; i++)`;
        const [create, isList] = isBytes(type)
          ? [`new Uint8Array(${length})`, 'x instanceof Uint8Array']
          : [`new Array(${length})`, 'Array.isArray(x)'];
        return {
          read: `${create}; ${each} value[i] = ${read}`,
          write: `if (!(${isList}) || x.length !== ${length}) return false; const o = x;
            ${each} { let x = o[i]; ${write} } ${zero(at, type.length * sizeOf(type.element), size)}`,
        };
      }
      case 'sequence':
        throw new TypeError('A sequence has no fixed size.');
    }
  }

  // Only the outermost type may be a struct, variant or array, whose `read` goes on with statements after `value`.
  const { read, write } = source(unalias(type), 'at');
  return compileSource(
    'codec',
    parameters,
    `return {
      read(v, at) { const value = ${read}; return value; },
      write(v, at, x) { ${write} return true; },
    };`,
  );
}

function sizeOf(type: ValueType): number {
  return fixedSize(type) ?? NaN;
}

function zero(at: string, from: number, to: number): string {
  return from < to ? `for (let z = ${from}; z < ${to}; z++) v.setUint8(${at} + z, 0);` : '';
}

function number(storage: NumberName, at: string): Source {
  const method = VIEW_METHODS[storage];
  const set = `v.set${method}(${at}, x, true);`;
  const read = `v.get${method}(${at}, true)`;
  if (storage === 'f32' || storage === 'f64') {
    const fits = storage === 'f32' ? 'Math.abs(x) <= 3.4e38' : 'x === x';
    return { read, write: `if (typeof x !== 'number' || !(${fits})) return false; ${set}` };
  }
  const [min, max] = INTEGER_RANGES[storage];
  const fits =
    storage === 'u64' || storage === 'i64'
      ? `typeof x === 'bigint' && BigInt.${storage === 'u64' ? 'asUintN' : 'asIntN'}(64, x) === x`
      : `typeof x === 'number' && x >= ${min} && x <= ${max} && Math.floor(x) === x`;
  return { read, write: `if (!(${fits})) return false; ${set}` };
}
