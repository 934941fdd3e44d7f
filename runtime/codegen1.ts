// What generated code calls. A change that old generated code could not follow gets a new entry point.
export type { CallOptions, Cancel, ClassDescriptor, SenObject } from './object/api.js';
export { LocalObject } from './object/local-object.js';
export { defineTypes, type TypeModule } from './object/type-module.js';
