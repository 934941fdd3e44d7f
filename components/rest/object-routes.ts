import type { Reflection } from '../../runtime/bus/inspection.js';
import { shortName, type ClassEvent, type Property, type ValueType } from '../../runtime/types/descriptors.js';
import { fromJson } from '../../runtime/types/from-json.js';
import { stringifyJson } from '../../runtime/types/json-text.js';
import { PRIMITIVES } from '../../runtime/types/primitives.js';
import type { Call } from './client.js';
import { described } from './describe-type.js';
import type { Interest } from './interest.js';
import { invocablesOf, linksOf, pathOf } from './links.js';
import { memberNamed, Refusal } from './refusal.js';
import { bodyOf, interestOf, OK, optional, targetOf, type Asked, type Route } from './route.js';
import { listOf, SCHEMAS } from './schemas.js';
import { restValue } from './values.js';

const OBJECT = '/interests/{interest}/objects/{object}';
const GETTER_ID = 2 ** 32 - 1;
const NAMES: ValueType = optional({ kind: 'sequence', name: 'sequence<string>', element: PRIMITIVES.string });

type Target = ReturnType<typeof targetOf>;

/** The routes of objects and their members. */
export const OBJECT_ROUTES: readonly Route[] = [
  {
    at: 'GET /interests/{interest}/objects',
    summary: 'The objects that an interest finds',
    gives: listOf(SCHEMAS.ObjectSummary),
    answer(asked) {
      const interest = interestOf(asked, 400);
      return [...interest.list].map(({ id, name, className, localName }) => {
        const link = { rel: 'def', href: pathOf(interest, name), method: 'get' };
        return { objectId: id, name, className: shortName(className), localName, link };
      });
    },
  },
  {
    at: `GET ${OBJECT}`,
    summary: 'An object, with the links of its members',
    gives: SCHEMAS.Object,
    answer(asked) {
      const { interest, target } = targetOf(asked);
      const { id, name, className, localName } = target.object;
      const { doc = '', properties } = target.type;
      const links = linksOf(pathOf(interest, name), target.type);
      const values = asked.query.includeValues === 'true' && properties.map((one) => [one.name, valueOf(target, one)]);
      return {
        objectId: id,
        name,
        className,
        localName,
        description: doc,
        links,
        ...(values && { properties: Object.fromEntries(values) as object }),
      };
    },
  },
  {
    at: `GET ${OBJECT}/subscription`,
    summary: 'What this client hears of an object',
    gives: SCHEMAS.Subscription,
    answer(asked) {
      const { interest, target } = targetOf(asked);
      const { properties, events } = interest.subscriptionOf(target.object);
      return { properties: [...properties.keys()], events: [...events] };
    },
  },
  {
    at: `PUT ${OBJECT}/subscription`,
    summary: 'Replaces each list that is given',
    takes: SCHEMAS.NewSubscription,
    gives: SCHEMAS.Ok,
    answer: replaceSubscription,
  },
  {
    at: `GET ${OBJECT}/properties/{member}`,
    summary: 'The value of a property',
    gives: SCHEMAS.Value,
    answer: onProperty(({ target }, property) => valueOf(target, property)),
  },
  {
    at: `POST ${OBJECT}/properties/{member}/subscribe`,
    summary: 'Sends the value to the stream, now and at each change',
    takes: SCHEMAS.Pace,
    gives: SCHEMAS.Ok,
    answer: onProperty(({ interest, target }, property, asked) => {
      const gap =
        bodyOf<{ maxUpdateTime: bigint | null }>(asked, { maxUpdateTime: optional(PRIMITIVES.Duration) })
          .maxUpdateTime ?? 0n;
      if (gap < 0n) throw new Refusal(400, 'maxUpdateTime cannot be negative');
      interest.watch(target, property, gap);
      return OK;
    }),
  },
  {
    at: `POST ${OBJECT}/properties/{member}/unsubscribe`,
    summary: 'Ends that',
    gives: SCHEMAS.Ok,
    answer: onProperty(({ interest, target }, { name }) => unsubscribe(interest, target, 'properties', name)),
  },
  {
    at: `GET ${OBJECT}/events/{member}`,
    summary: 'Describes an event',
    gives: SCHEMAS.Event,
    answer: onEvent((_, event) => described(event)),
  },
  {
    at: `POST ${OBJECT}/events/{member}/subscribe`,
    summary: 'Sends an event to the stream',
    gives: SCHEMAS.Ok,
    answer: onEvent(({ interest, target }, event) => {
      interest.listen(target, event);
      return OK;
    }),
  },
  {
    at: `POST ${OBJECT}/events/{member}/unsubscribe`,
    summary: 'Ends that',
    gives: SCHEMAS.Ok,
    answer: onEvent(({ interest, target }, { name }) => unsubscribe(interest, target, 'events', name)),
  },
  {
    at: `GET ${OBJECT}/methods/{member}`,
    summary: "Describes a method, or a property's getX or setNextX",
    gives: SCHEMAS.Method,
    answer(asked) {
      const method = memberNamed(invocablesOf(targetOf(asked).target.type), asked.params.member, 'method');
      const args = method.args.map((arg) => ({ ...described(arg), type: shortName(arg.type.name) }));
      return { ...described(method), retType: shortName(method.returns?.name ?? 'void'), args };
    },
  },
  {
    at: `POST ${OBJECT}/methods/{member}/invoke`,
    summary: 'Calls it',
    takes: SCHEMAS.Arguments,
    gives: SCHEMAS.Call,
    answer: invoke,
  },
  {
    at: `GET ${OBJECT}/methods/{member}/invoke/{id}`,
    summary: 'How a call stands. Its object need not be there any more',
    gives: SCHEMAS.Call,
    answer(asked) {
      const { id } = asked.params;
      interestOf(asked, 400);
      if (!/^\d+$/.test(id)) throw new Refusal(400, `expected the number of a call, got ${id}`);
      const call = asked.client.findCall(Number(id));
      if (call) return call;
      throw new Refusal(404, `there is no call ${id}, or it ended too long ago`);
    },
  },
];

function onProperty(answer: (target: Target, property: Property, asked: Asked) => unknown): Route['answer'] {
  return (asked) => {
    const found = targetOf(asked);
    return answer(found, memberNamed(found.target.type.properties, asked.params.member, 'property'), asked);
  };
}

function onEvent(answer: (target: Target, event: ClassEvent) => unknown): Route['answer'] {
  return (asked) => {
    const found = targetOf(asked);
    return answer(found, memberNamed(found.target.type.events, asked.params.member, 'event'));
  };
}

function valueOf(target: Reflection, { name, type }: Property): unknown {
  return restValue(type, target.get(name));
}

function unsubscribe(interest: Interest, { object }: Reflection, kind: 'properties' | 'events', name: string): object {
  if (interest.subscriptionOf(object)[kind].delete(name)) return OK;
  throw new Refusal(400, `there is no subscription to ${name}`);
}

function replaceSubscription(asked: Asked): object {
  const { interest, target } = targetOf(asked);
  const wanted = bodyOf<Record<'properties' | 'events', string[] | null>>(asked, { properties: NAMES, events: NAMES });
  const properties = wanted.properties?.map((name) => memberNamed(target.type.properties, name, 'property'));
  const events = wanted.events?.map((name) => memberNamed(target.type.events, name, 'event'));
  const present = interest.subscriptionOf(target.object);
  for (const name of present.properties.keys())
    if (wanted.properties?.includes(name) === false) present.properties.delete(name);
  for (const property of properties ?? []) if (!present.properties.has(property.name)) interest.watch(target, property);
  if (events) present.events.clear();
  for (const event of events ?? []) interest.listen(target, event);
  return OK;
}

function invoke(asked: Asked): Call {
  const { interest, target } = targetOf(asked);
  const { name, args, returns, getterOf, setterOf } = memberNamed(
    invocablesOf(target.type),
    asked.params.member,
    'method',
  );
  if (getterOf) return { id: GETTER_ID, status: 'finished', result: stringifyJson(valueOf(target, getterOf)) };
  const given = asked.body === undefined ? [] : asked.body;
  if (!Array.isArray(given) || given.length !== args.length) {
    throw new Refusal(400, `${name} takes an array of its arguments: [${args.map((arg) => arg.name).join(', ')}]`);
  }
  const values = args.map((arg, at) => fromJson(arg.type, given[at], { place: arg.name }));
  return asked.client.startCall(interest, async () =>
    restValue(returns, await (setterOf ? target.set(setterOf.name, values[0]) : target.call(name, values))),
  );
}
