import { unalias, type ClassType, type ConcreteType, type Field } from '../../runtime/types/descriptors.js';
import { isClass, type Type } from '../../runtime/types/descriptors.js';
import { fixedSize } from '../../runtime/types/fixed-size.js';
import { layoutOf } from '../../runtime/types/layout.js';

/** Tells Python of each type once. Types go by number, as two versions of one name can meet. */
export class TypeTable {
  readonly #ids = new Map<Type, number>();
  #untold: object[] = [];

  idOf(named: Type): number {
    const type = isClass(named) ? named : unalias(named);
    let id = this.#ids.get(type);
    if (id === undefined) {
      this.#ids.set(type, (id = this.#ids.size));
      const parts = isClass(type) ? this.#membersOf(type) : { size: fixedSize(type), ...this.#partsOf(type) };
      this.#untold.push({ id, kind: type.kind, name: type.name, ...parts });
    }
    return id;
  }

  /** The descriptions of the types that got a number since the last call. */
  takeUntold(): object[] {
    const untold = this.#untold;
    this.#untold = [];
    return untold;
  }

  #partsOf(type: ConcreteType): object {
    switch (type.kind) {
      case 'primitive':
        return { storage: type.name };
      case 'quantity':
        return { storage: type.storage, min: type.min, max: type.max };
      case 'enum':
        return { storage: type.storage, enumerators: type.enumerators.map(({ name, key }) => [name, key]) };
      case 'struct':
        return { fields: this.#fields(type.fields) };
      case 'variant':
        return { fields: this.#fields(type.alternatives) };
      case 'array':
        return { element: this.idOf(type.element), length: type.length };
      default:
        return { element: this.idOf(type.element) };
    }
  }

  #membersOf(type: ClassType): object {
    const { slots, rowBytes, maskWords, heldCount } = layoutOf(type);
    return {
      rowBytes,
      maskWords,
      heldCount,
      properties: slots.map(({ property, size, offset }) => ({
        name: property.name,
        type: this.idOf(property.type),
        access: property.access,
        isHeld: size < 0,
        offset,
      })),
      methods: type.methods.map(({ name, args, returns }) => ({
        name,
        args: this.#fields(args),
        returns: returns && this.idOf(returns),
      })),
      events: type.events.map(({ name, args }) => ({ name, args: this.#fields(args) })),
    };
  }

  #fields(fields: readonly Field[]): [string, number][] {
    return fields.map(({ name, type }) => [name, this.idOf(type)]);
  }
}
