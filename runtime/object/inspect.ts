import type { ClassType } from '../types/descriptors.js';
import { memberNames } from '../types/member-names.js';
import type { SenObject } from './api.js';

/** Makes Node's `console.log` show the objects of this prototype by their values, not by their storage. */
export function showValuesInConsole<T extends SenObject>(prototype: T, typeOf: (object: T) => ClassType): void {
  Object.defineProperty(prototype, Symbol.for('nodejs.util.inspect.custom'), {
    value(this: T): object {
      const values = memberNames(typeOf(this)).properties.map(({ get }) => [get, Reflect.get(this, get)] as const);
      return { name: this.name, className: this.className, ...Object.fromEntries(values) };
    },
  });
}
