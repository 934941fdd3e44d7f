import { Component } from '../../runtime/kernel/component.js';
import type { ObjectConstructor } from '../../runtime/kernel/plan.js';
import { LocalObject } from '../../runtime/object/local-object.js';
import type { TypeModule } from '../../runtime/object/type-module.js';
import { packageOf, shortName, type ClassType, type StructType, type Type } from '../../runtime/types/descriptors.js';
import type { Exports } from './code-loader.js';

/** A class that a configuration can name. */
export interface PackageClass {
  readonly create: ObjectConstructor;
  readonly type: ClassType;
}

/** A component plugin, and the struct of its settings. */
export interface PackageComponent {
  readonly plugin: new () => Component<never>;
  readonly configType?: StructType;
}

/** The types of a package's generated files. */
export function typesOf(generated: readonly Exports[]): Type[] {
  return generated.flatMap((exports) => (exports.$types as TypeModule).all());
}

/** The STL classes that can be instantiated as they are, by qualified name. */
export function plainClasses(generated: readonly Exports[]): [string, PackageClass][] {
  const bases = generated.flatMap((exports) => Object.values(exports)).filter(isObjectClass);
  const classes = bases.map((create) => ({ create, type: create.$class.type }));
  return classes.filter(({ type }) => type.kind === 'class' && !type.abstract).map((found) => [found.type.name, found]);
}

/** The classes that a package's code exports, each as `<its STL package>.<export>` and as `<packageName>.<export>`. */
export function exportedClasses(code: Exports, packageName: string): [string, PackageClass][] {
  return Object.entries(code).flatMap(([key, create]) => {
    if (!isObjectClass(create)) return [];
    const found = { create, type: create.$class.type };
    const name = key === 'default' ? create.name : key;
    return [packageOf(found.type.name), packageName].map((prefix): [string, PackageClass] => [
      `${prefix}.${name}`,
      found,
    ]);
  });
}

/** The component that a package's code exports by default. Its settings are its own struct `Configuration`, or `Config`. */
export function componentOf(code: Exports, ownTypes: readonly Type[]): PackageComponent | undefined {
  const plugin = code.default;
  if (typeof plugin !== 'function' || !(plugin.prototype instanceof Component)) return undefined;
  const structs = ownTypes.filter((type) => type.kind === 'struct');
  const named = (name: string): StructType | undefined => structs.find((type) => shortName(type.name) === name);
  return { plugin: plugin as PackageComponent['plugin'], configType: named('Configuration') ?? named('Config') };
}

function isObjectClass(value: unknown): value is typeof LocalObject {
  return typeof value === 'function' && value.prototype instanceof LocalObject && '$class' in value;
}
