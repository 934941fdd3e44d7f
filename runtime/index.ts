export { history, type History, type HistoryEntry } from './bus/history.js';
export { Component } from './kernel/component.js';
export type {
  Api,
  Bus,
  CallOptions,
  Cancel,
  ClassDescriptor,
  DurationInput,
  Log,
  ObjectList,
  ScriptApi,
  SenObject,
  TypeCatalog,
  UntypedObject,
} from './object/api.js';
export type { LocalObject } from './object/local-object.js';
export type { ClassType, Type, ValueType } from './types/descriptors.js';
export { SenError, type ErrorCode } from './types/errors.js';
