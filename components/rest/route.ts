import type { ServerResponse } from 'node:http';
import type { Inspector, Reflection } from '../../runtime/bus/inspection.js';
import type { Field, StructType, ValueType } from '../../runtime/types/descriptors.js';
import { fromJson } from '../../runtime/types/from-json.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import type { Client } from './client.js';
import type { Clients } from './clients.js';
import type { Interest } from './interest.js';
import { Refusal } from './refusal.js';
import type { Schema } from './schemas.js';

/** One request, as a route sees it. */
export interface Asked {
  readonly clients: Clients;
  /** An open route has none. */
  readonly client: Client;
  readonly inspector: Inspector;
  /** The parts of the path that vary. */
  readonly params: Readonly<Record<'session' | 'interest' | 'object' | 'member' | 'id' | 'type', string>>;
  readonly query: Readonly<Record<string, string>>;
  /** `undefined` if it was empty. */
  readonly body: unknown;
  readonly response: ServerResponse;
}

/** One route: what the server does, and what the OpenAPI document says. */
export interface Route {
  /** A method and a path below `/api`, such as `GET /sessions/{session}`. */
  readonly at: string;
  readonly summary: string;
  /** Set if it needs no token. */
  readonly isOpen?: boolean;
  readonly takes?: Schema;
  /** A stream writes its own response. */
  readonly gives: Schema | 'stream';
  readonly answer: (asked: Asked) => unknown;
}

/** The answer that only says that all went well. */
export const OK = { msg: 'OK' };

/** The interest of a path. Sen's status for an unknown one differs between routes. */
export function interestOf({ client, params }: Asked, status: 400 | 404): Interest {
  const interest = client.interests.get(params.interest);
  if (interest) return interest;
  const hint = didYouMean(params.interest, [...client.interests.keys()]);
  throw new Refusal(status, `there is no interest ${params.interest}.${hint}`);
}

/** The interest and the object of a path. */
export function targetOf(asked: Asked): { interest: Interest; target: Reflection } {
  const interest = interestOf(asked, 400);
  const object = interest.list.get(asked.params.object);
  if (object) return { interest, target: asked.inspector.reflect(object) };
  throw new Refusal(404, `the interest ${interest.name} has no object ${asked.params.object}`);
}

/** A type for a part of a body that may be left out. */
export function optional(element: ValueType): ValueType {
  return { kind: 'optional', name: `optional<${element.name}>`, element };
}

/** The type of an object in a body. */
export function structOf(fields: Readonly<Record<string, ValueType>>): StructType {
  return {
    kind: 'struct',
    name: 'an object',
    fields: Object.entries(fields).map(([name, type]): Field => ({ name, type })),
  };
}

/** Checks a body, where an empty one is an empty object. Keys that it does not know are ignored. */
export function bodyOf<T>({ body }: Asked, fields: Readonly<Record<keyof T, ValueType>>): T {
  return fromJson(structOf(fields), body ?? {}, {
    report: ({ path, message, atKey }) => {
      if (!atKey) throw new Refusal(400, `${['the body', ...path].join('.')}: ${message}`);
    },
  }) as T;
}
