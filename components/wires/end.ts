import type { InspectedList, Inspector, Reflection } from '../../runtime/bus/inspection.js';
import { selectText } from '../../runtime/query/bus-name.js';
import type { ClassEvent, Method, Property } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import type { Step } from './value-path.js';

const ADDRESS = /^([^.\s]+\.[^.\s]+)\.(\S+\.\S+)$/;
const MEMBER_PATH = /^[^.[\]]+(?:\.[^.[\]]+|\[\d+\])*$/;

/** What an address means, now that its object is there. */
export interface Found {
  readonly object: Reflection;
  readonly name: string;
  /** None is set if the object has no such member. */
  readonly property: Property | undefined;
  readonly event: ClassEvent | undefined;
  readonly method: Method | undefined;
  readonly steps: readonly Step[];
}

/** One end of a wire. An object's name may have dots, so each beginning of the address is a candidate. */
export class End {
  readonly list: InspectedList;
  readonly #inspector: Inspector;
  /** The longest name first. */
  readonly #readings: { readonly name: string; readonly path: string }[];

  constructor(inspector: Inspector, key: string, address: string) {
    const [, bus = '', rest = ''] = ADDRESS.exec(address) ?? [];
    const readings = [...rest.matchAll(/\./g)].map(({ index }) => ({
      name: rest.slice(0, index),
      path: rest.slice(index + 1),
    }));
    this.#readings = readings.filter(({ path }) => MEMBER_PATH.test(path)).reverse();
    if (this.#readings.length === 0) {
      throw new SenError('invalid-argument', `${key}: expected session.bus.object.member, got "${address}"`);
    }
    // A query's text has no escapes, so with both kinds of quote it asks for the whole bus.
    const quote = ['"', "'"].find((mark) => !rest.includes(mark));
    const names = this.#readings.map(({ name }) => `${quote}${name}${quote}`);
    this.#inspector = inspector;
    this.list = inspector.open(selectText(undefined, bus, quote && `name IN (${names.join(', ')})`));
  }

  find(): Found | undefined {
    const found = this.#readings.flatMap(({ name: objectName, path }): Found[] => {
      const proxy = this.list.get(objectName);
      if (!proxy) return [];
      const object = this.#inspector.reflect(proxy);
      const [name, ...steps] = (path.match(/[^.[\]]+|\[\d+\]/g) ?? []).map((step) =>
        step.startsWith('[') ? Number(step.slice(1, -1)) : step,
      );
      const named = <T extends { readonly name: string }>(members: readonly T[]): T | undefined =>
        members.find((one) => one.name === name);
      const { properties, events, methods } = object.type;
      return [
        {
          object,
          name: name as string,
          steps,
          property: named(properties),
          event: named(events),
          method: named(methods),
        },
      ];
    });
    return found.find(({ property, event, method }) => property ?? event ?? method) ?? found[0];
  }
}
