import type { ClassDescriptor, SenObject } from '../object/api.js';
import type { KnownTypes } from '../object/class-view.js';
import { readSlot, replicaOf } from '../object/proxy.js';
import type { Callable } from '../object/runtime-class.js';
import { selectText } from '../query/bus-name.js';
import { checkQuery } from '../query/check.js';
import { parseQuery } from '../query/parse.js';
import { printExpression } from '../query/print.js';
import { isClass, type Named } from '../types/descriptors.js';
import { SenError } from '../types/errors.js';
import { didYouMean } from '../types/suggest.js';
import type { Feed } from './feed.js';
import type { Inspector, InspectOptions, Reflection } from './inspection.js';
import type { Participant } from './participant.js';
import type { QueryList } from './query-list.js';

/**
 * Opens a list from the text of a query, which is checked against its class if this process knows that.
 * Objects are seen in the version that `ownType` finds. Without it, as for a tool, they keep their publisher's.
 */
export function openQuery(
  participant: Participant,
  place: string,
  text: string,
  options: InspectOptions & KnownTypes = { ownType: participant.hub.types.own },
): QueryList {
  let query = parseQuery(text);
  const { className } = query;
  const type =
    className === undefined ? undefined : (options.ownType?.(className) ?? participant.hub.types.get(className));
  if (type && !isClass(type)) throw new SenError('invalid-query', `${type.name} is not a class, so it has no objects`);
  if (type) checkQuery(query, type);
  if (options.bus !== undefined) {
    query = parseQuery(selectText(query.className, options.bus, query.where && printExpression(query.where)));
  }
  return participant.open({ query, place, ownType: options.ownType, kernelId: options.kernelId, tap: options.tap });
}

/** Opens a list for a generated class. */
export function openSelect(
  participant: Participant,
  place: string,
  of: ClassDescriptor,
  bus: string,
  where?: string,
): QueryList {
  const wanted = (of as Partial<ClassDescriptor> | undefined)?.type;
  if (!wanted) throw new SenError('invalid-query', 'select needs a generated class, such as Counter (not CounterBase)');
  const query = parseQuery(selectText(wanted.name, bus, where));
  checkQuery(query, wanted);
  return participant.open({ query, place, wanted, ownType: participant.hub.types.own });
}

/** The view of the buses that built-in tools get. */
export function inspectorOf(participant: Participant): Inspector {
  const { hub, name, userCode } = participant;
  return {
    self: hub.self,
    types: hub.types,
    buses: () => hub.buses(),
    onBusesChanged(listener) {
      let active = true;
      const cancel = hub.contactListeners.add(() =>
        participant.later(() => active && userCode.run(name, listener, [])),
      );
      return () => {
        active = false;
        cancel();
      };
    },
    open: (text, options = {}) => openQuery(participant, name, text, options),
    reflect,
  };
}

function reflect(object: SenObject): Reflection {
  const replica = replicaOf(object);
  const { type, slots, callables } = replica.class;
  const feed = replica.origin as Feed;
  const indexIn = (members: readonly Named[], kind: string, name: string): number => {
    const names = members.map((member) => member.name);
    if (names.includes(name)) return names.indexOf(name);
    throw new SenError('not-found', `${type.name} has no ${kind} ${name}.${didYouMean(name, names)}`);
  };
  return {
    object,
    type,
    bus: feed.bus,
    kernel: feed.contact.route.node,
    get: (name) => readSlot(replica, slots[indexIn(type.properties, 'property', name)] as (typeof slots)[number]),
    async set(name, value, options) {
      const setter = callables[type.methods.length + indexIn(type.properties, 'property', name)] as Callable;
      await feed.call(replica, setter, [value], options);
    },
    call: async (name, args, options) =>
      await feed.call(replica, callables[indexIn(type.methods, 'method', name)] as Callable, args, options),
  };
}
