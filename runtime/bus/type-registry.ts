import type { TypeCatalog } from '../object/api.js';
import type { ClassType, Type } from '../types/descriptors.js';
import { MAX_DESCRIPTION_BYTES } from '../types/limits.js';
import { isPrimitiveName, PRIMITIVES } from '../types/primitives.js';

/** The types of one peer, by name. */
type PeerTypes = ReadonlyMap<string, Type>;

const MOST_RETIRED = 64;

/** The types that a process knows by name, and the ids by which its messages mention its classes. */
export class TypeRegistry implements TypeCatalog {
  readonly #own = new Map<string, Type>();
  /** The peer that last sent a type comes first. */
  #learnt: PeerTypes[] = [];
  readonly #retired: { types: PeerTypes; bytes: number }[] = [];
  readonly #classIds = new Map<ClassType, number>();
  readonly #classes: ClassType[] = [];

  /** The process's own version wins over a peer's. */
  get(name: string): Type | undefined {
    if (isPrimitiveName(name)) return PRIMITIVES[name];
    return this.#own.get(name) ?? this.#learnt.find((types) => types.has(name))?.get(name);
  }

  /** The process's own version alone. */
  readonly own = (name: string): Type | undefined => this.#own.get(name);

  names(): string[] {
    return [...new Set([this.#own, ...this.#learnt].flatMap((types) => [...types.keys()]))].sort();
  }

  addOwn(types: Iterable<Type>): void {
    for (const type of types) if (!this.#own.has(type.name)) this.#own.set(type.name, type);
  }

  /** Notes that a peer's types have grown. */
  learn(types: PeerTypes): void {
    this.#learnt = [types, ...this.#learnt.filter((other) => other !== types)];
  }

  /** Notes that a peer has gone. Its types stay known, until those of later ones need the room. */
  retire(types: PeerTypes, bytes: number): void {
    if (types.size === 0) return;
    const retired = this.#retired;
    retired.push({ types, bytes });
    while (retired.length > MOST_RETIRED || retired.reduce((sum, it) => sum + it.bytes, 0) > MAX_DESCRIPTION_BYTES) {
      const oldest = retired.shift()?.types;
      this.#learnt = this.#learnt.filter((other) => other !== oldest);
    }
  }

  classId(type: ClassType): number {
    let id = this.#classIds.get(type);
    if (id === undefined) {
      id = this.#classes.push(type) - 1;
      this.#classIds.set(type, id);
      this.addOwn([type]);
    }
    return id;
  }

  classOf(id: number): ClassType | undefined {
    return this.#classes[id];
  }
}
