import type { TypeRegistry } from '../bus/type-registry.js';
import type { ByteReader } from '../types/byte-reader.js';
import { isClass, type ClassType, type Type } from '../types/descriptors.js';
import { linkTypes } from '../types/link-types.js';
import { readSpecs } from '../types/read-specs.js';
import { sameStructure, toSpecs } from '../types/to-specs.js';
import type { Allowance } from './allowance.js';
import { sharedClass } from './learnt-classes.js';
import { message, Message } from './messages.js';

/** Roughly the memory of each, beyond its text. */
const TYPE_BYTES = 512;
const MEMBER_BYTES = 64;

/** The types that the two sides of one link have told each other. Each travels once. */
export class TypeExchange {
  readonly #registry: TypeRegistry;
  readonly #allowance: Allowance;
  readonly #sentClasses = new Set<ClassType>();
  /** The version of each name that the other side heard last. */
  readonly #sent = new Map<string, Type>();
  readonly #received = new Map<string, Type>();
  readonly #classes = new Map<number, ClassType>();

  constructor(registry: TypeRegistry, allowance: Allowance) {
    this.#allowance = allowance;
    this.#registry = registry;
  }

  classOf(id: number): ClassType | undefined {
    return this.#classes.get(id);
  }

  /** The message that tells the other side about a class, unless it knows. */
  introduce(type: ClassType): Uint8Array | undefined {
    if (this.#sentClasses.has(type)) return undefined;
    this.#sentClasses.add(type);
    const specs = toSpecs([type], (used) => {
      const sent = this.#sent.get(used.name);
      if (sent && sameStructure(sent, used)) return false;
      this.#sent.set(used.name, used);
      return true;
    });
    return message(Message.types, this.#registry.classId(type), type.name, JSON.stringify(specs));
  }

  learn(reader: ByteReader): void {
    const id = reader.varint();
    const name = reader.string();
    // Parsed JSON takes several times the memory of its text.
    this.#allowance.take(TYPE_BYTES + 4 * reader.remaining);
    const types = linkTypes(readSpecs(JSON.parse(reader.string())), (used) => this.#received.get(used));
    for (const type of types.values()) {
      this.#allowance.take(TYPE_BYTES + MEMBER_BYTES * memberCount(type));
      this.#received.set(type.name, type);
    }
    const type = this.#received.get(name);
    if (!type || !isClass(type)) reader.fail(`expected the class ${name}`);
    this.#registry.learn(this.#received);
    // The process's own descriptor has its codecs and proxy classes already.
    const own = this.#registry.own(name);
    this.#classes.set(id, own && isClass(own) && sameStructure(own, type) ? own : sharedClass(type));
  }

  close(): void {
    this.#registry.retire(this.#received, this.#allowance.taken);
  }
}

// Inherited members count again, as each heir lists them.
function memberCount(type: Type): number {
  if (isClass(type)) return type.properties.length + type.methods.length + type.events.length;
  return type.kind === 'struct' ? type.fields.length : 0;
}
