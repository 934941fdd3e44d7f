/** A JSON Schema. */
export type Schema = Readonly<Record<string, unknown>>;

const text: Schema = { type: 'string' };
const integer: Schema = { type: 'integer' };
const flag: Schema = { type: 'boolean' };

/** The schema of a list. */
export function listOf(items: Schema): Schema {
  return { type: 'array', items };
}

function objectOf(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  return { type: 'object', properties: { ...required, ...optional }, required: Object.keys(required) };
}

function answerOf(required: Record<string, Schema>, optional?: Record<string, Schema>): Schema {
  return { ...objectOf(required, optional), additionalProperties: false };
}

const described = { name: text, description: text };
const identity = { objectId: integer, name: text, className: text, localName: text };
const link = answerOf({ rel: text, href: text, method: { enum: ['get', 'post'] } });
const members = { properties: listOf(text), events: listOf(text) };

/** The bodies of requests and answers. */
export const SCHEMAS = {
  Ok: answerOf({ msg: text }),
  Error: answerOf({ error: text }),
  Version: answerOf({ version: text }),
  OpenApi: objectOf({ openapi: text, paths: { type: 'object' } }),
  SignIn: objectOf({ id: text }, { secret: text }),
  Token: answerOf({ token: text }),
  Names: listOf(text),
  Session: answerOf({ name: text, buses: listOf(text) }),
  NewInterest: objectOf(
    { name: text, query: text },
    { autoSubscribe: objectOf({}, { properties: flag, events: flag }) },
  ),
  Name: answerOf({ name: text }),
  Interest: answerOf({ name: text, session: text, bus: text }),
  ObjectSummary: answerOf({ ...identity, link }),
  Object: answerOf({ ...identity, description: text, links: listOf(link) }, { properties: { type: 'object' } }),
  Subscription: answerOf(members),
  NewSubscription: objectOf({}, members),
  Value: { description: 'A value of its STL type.' },
  Pace: objectOf({}, { maxUpdateTime: { type: ['integer', 'string'], description: 'Nanoseconds, or "100 ms".' } }),
  Event: answerOf(described),
  Method: answerOf({ ...described, retType: text, args: listOf(answerOf({ ...described, type: text })) }),
  Arguments: listOf({}),
  Call: answerOf(
    { id: integer, status: { enum: ['pending', 'finished', 'failed'] } },
    { result: { ...text, description: 'JSON text.' }, error: text },
  ),
  Type: answerOf(described, { qualifiedName: text, data: answerOf({ type: integer, value: { type: 'object' } }) }),
} satisfies Record<string, Schema>;
