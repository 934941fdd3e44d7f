import type { Reflection } from '../../runtime/bus/inspection.js';
import type { ClassType, Field, ValueType } from '../../runtime/types/descriptors.js';

/** What can follow an object's path: a method, `print`, or a property's getter or setter. */
export interface Operation {
  readonly name: string;
  readonly args: readonly Field[];
  readonly returns?: ValueType | undefined;
  readonly doc?: string | undefined;
  run(object: Reflection, args: readonly unknown[]): unknown;
}

/** The operations of a class. Its own methods come first, and win over a derived name. */
export function operationsOf(type: ClassType): Operation[] {
  const all: Operation[] = type.methods.map((method) => ({
    ...method,
    run: (object, args) => object.call(method.name, args),
  }));
  all.push(printOperation(type));
  for (const { name, type: valueType, doc, access } of type.properties) {
    const capital = name.charAt(0).toUpperCase() + name.slice(1);
    all.push({ name: `get${capital}`, args: [], returns: valueType, doc, run: (object) => object.get(name) });
    if (access !== 'writable') continue;
    const args = [{ name, type: valueType }];
    all.push({ name: `setNext${capital}`, args, doc, run: (object, [value]) => object.set(name, value) });
  }
  return all;
}

/** The operation of that name. A property's own name stands for its getter. */
export function findOperation(type: ClassType, name: string): Operation | undefined {
  const property = type.properties.find((candidate) => candidate.name === name);
  return (
    operationsOf(type).find((operation) => operation.name === name) ??
    (property && { name, args: [], returns: property.type, doc: property.doc, run: (object) => object.get(name) })
  );
}

/** `print`, whose result is all properties as one struct. */
export function printOperation(type: ClassType): Operation {
  return {
    name: 'print',
    args: [],
    returns: { kind: 'struct', name: type.name, fields: type.properties },
    doc: 'Shows all properties.',
    run: (object) => Object.fromEntries(type.properties.map(({ name }) => [name, object.get(name)])),
  };
}

/** `add(amount: u32)`. */
export function signatureOf({ name, args }: Pick<Operation, 'name' | 'args'>): string {
  return `${name}(${args.map((arg) => `${arg.name}: ${arg.type.name}`).join(', ')})`;
}

/** The usual reason that a call takes long. */
export const SLOW_ANSWER = 'An object in virtual time answers at the next step.';
