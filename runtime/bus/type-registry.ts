import type { TypeCatalog } from '../object/api.js';
import type { ClassType, Type } from '../types/descriptors.js';
import { isPrimitiveName, PRIMITIVES } from '../types/primitives.js';

/** The types that a process knows by name, and the ids by which its messages mention its classes. */
export class TypeRegistry implements TypeCatalog {
  readonly #own = new Map<string, Type>();
  readonly #learnt = new Map<string, Type>();
  readonly #classIds = new Map<ClassType, number>();
  readonly #classes: ClassType[] = [];

  /** The process's own version wins over a peer's. */
  get(name: string): Type | undefined {
    return isPrimitiveName(name) ? PRIMITIVES[name] : (this.#own.get(name) ?? this.#learnt.get(name));
  }

  /** The process's own version alone. */
  readonly own = (name: string): Type | undefined => this.#own.get(name);

  names(): string[] {
    return [...new Set([...this.#own.keys(), ...this.#learnt.keys()])].sort();
  }

  addOwn(types: Iterable<Type>): void {
    for (const type of types) if (!this.#own.has(type.name)) this.#own.set(type.name, type);
  }

  addLearnt(types: Iterable<Type>): void {
    for (const type of types) this.#learnt.set(type.name, type);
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
