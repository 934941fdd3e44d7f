import { VERSION } from '../../gen/build-info.js';
import { SenError } from '../../runtime/types/errors.js';
import { PRIMITIVES } from '../../runtime/types/primitives.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { describeType } from './describe-type.js';
import type { AutoSubscribe, Interest } from './interest.js';
import { Refusal } from './refusal.js';
import { bodyOf, interestOf, OK, optional, structOf, type Asked, type Route } from './route.js';
import { listOf, SCHEMAS } from './schemas.js';

/** How long a new interest waits for a publisher that does not answer. */
const FIRST_OBJECTS_MS = 2000;

/** The routes of signing in, sessions, interests and types. */
export const GENERAL_ROUTES: readonly Route[] = [
  {
    at: 'GET /version',
    summary: 'The version of sen-ts',
    isOpen: true,
    gives: SCHEMAS.Version,
    answer: () => ({ version: VERSION }),
  },
  {
    at: 'POST /auth',
    summary: 'Signs in, and discards all that this id had',
    isOpen: true,
    takes: SCHEMAS.SignIn,
    gives: SCHEMAS.Token,
    async answer(asked) {
      const token = await asked.clients.signIn(
        textIn(asked, 'id'),
        hasKey(asked, 'secret') ? textIn(asked, 'secret') : undefined,
      );
      asked.response.setHeader('Set-Cookie', `token=${token}; Path=/; HttpOnly; Secure; SameSite=Lax`);
      return { token };
    },
  },
  { at: 'GET /sessions', summary: 'The sessions that have a bus', gives: SCHEMAS.Names, answer: sessionsOf },
  {
    at: 'GET /sessions/{session}',
    summary: "The buses of a session that this client's interests name",
    gives: SCHEMAS.Session,
    answer(asked) {
      const name = asked.params.session;
      const buses = [...asked.client.interests.values()].flatMap(({ session, bus }) => (session === name ? [bus] : []));
      if (buses.length === 0 && !sessionsOf(asked).includes(name))
        throw new Refusal(404, `there is no session ${name}`);
      return { name, buses: [...new Set(buses)] };
    },
  },
  {
    at: 'GET /interests',
    summary: "This client's interests",
    gives: listOf(SCHEMAS.Interest),
    answer: ({ client }) => [...client.interests.values()].map(summaryOf),
  },
  {
    at: 'POST /interests',
    summary: 'Opens a query, and answers when its objects are there',
    takes: SCHEMAS.NewInterest,
    gives: SCHEMAS.Name,
    answer: addInterest,
  },
  {
    at: 'GET /interests/{interest}',
    summary: 'One interest',
    gives: SCHEMAS.Interest,
    answer: (asked) => summaryOf(interestOf(asked, 404)),
  },
  {
    at: 'DELETE /interests/{interest}',
    summary: 'Closes an interest',
    gives: SCHEMAS.Ok,
    answer(asked) {
      asked.client.removeInterest(interestOf(asked, 400));
      return OK;
    },
  },
  {
    at: 'GET /types/{type}',
    summary: 'A type, by its qualified name',
    gives: SCHEMAS.Type,
    answer({ inspector: { types }, params }) {
      const type = types.get(params.type);
      if (type) return describeType(type);
      throw new Refusal(404, `there is no type ${params.type}.${didYouMean(params.type, types.names())}`);
    },
  },
  {
    at: 'GET /sse',
    summary: 'A stream of the events object_added, object_removed, property, event and invoke',
    gives: 'stream',
    answer: ({ client, response }) => client.openStream(response),
  },
];

function sessionsOf({ inspector }: Asked): string[] {
  return [...new Set(['local', ...inspector.buses().map(({ name }) => name.slice(0, name.indexOf('.')))])];
}

function summaryOf({ name, session, bus }: Interest): object {
  return { name, session, bus };
}

async function addInterest(asked: Asked): Promise<object> {
  const [name, query] = [textIn(asked, 'name'), textIn(asked, 'query')];
  const flag = optional(PRIMITIVES.bool);
  const { autoSubscribe } = bodyOf<{ autoSubscribe: AutoSubscribe | null }>(asked, {
    autoSubscribe: optional(structOf({ properties: flag, events: flag })),
  });
  const interest = asked.client.addInterest(name, query, autoSubscribe ?? {});
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([interest.list.ready, new Promise((resolve) => (timer = setTimeout(resolve, FIRST_OBJECTS_MS)))]);
  clearTimeout(timer);
  const { refusal } = interest.list;
  if (!refusal) return { name };
  asked.client.removeInterest(interest);
  throw new SenError('invalid-query', refusal.message);
}

function hasKey({ body }: Asked, key: string): boolean {
  return typeof body === 'object' && body !== null && Object.hasOwn(body, key);
}

// Stricter than a `string` of STL, which takes a number for its text.
function textIn(asked: Asked, key: string): string {
  const value: unknown = hasKey(asked, key) ? Reflect.get(asked.body as object, key) : undefined;
  if (typeof value === 'string' && value !== '' && !/\p{Surrogate}/u.test(value)) return value;
  throw new Refusal(400, `the body needs "${key}", as text that is not empty`);
}
