import type { InspectedList, Inspector, Reflection, ServedBus } from '../../runtime/bus/inspection.js';
import { checkBusName, selectText } from '../../runtime/query/bus-name.js';
import { parseQuery } from '../../runtime/query/parse.js';
import { shortName } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { LONGEST_TIMER_MS } from '../../runtime/types/limits.js';
import { printable } from '../../runtime/types/printable.js';
import { didYouMean, suggest } from '../../runtime/types/suggest.js';

/** A bus under the name that a tool shows, which for another kernel's `local.x` is `<appName>.x`. */
export interface ShownBus {
  readonly shown: string;
  /** The name that its publishers know it by. */
  readonly bus: string;
  /** Set for a `local` bus, which is one kernel's alone. */
  readonly kernelId?: string;
}

const LOCAL = 'local.';

/** All buses that are served now, sorted. Where two would get one name, a part of the kernel's id tells them apart. */
export function shownBuses(inspector: Inspector): ShownBus[] {
  const served = inspector.buses();
  const found = new Map<string, ShownBus>();
  for (const one of served) {
    const { name: bus, kernel } = one;
    if (!isForeignLocal(inspector, one)) {
      found.set(bus, { shown: bus, bus });
      continue;
    }
    const plain = underAppName(one);
    const clashes = served.some((other) =>
      isForeignLocal(inspector, other)
        ? other.kernel.id !== kernel.id && sessionFor(other) === sessionFor(one)
        : other.name === plain,
    );
    const shown = clashes ? underAppName(one, `_${kernel.id.replace(/\W/g, '').slice(0, 6)}`) : plain;
    found.set(shown, { shown, bus, kernelId: kernel.id });
  }
  return [...found.values()].sort((a, b) => (a.shown < b.shown ? -1 : 1));
}

/** The served bus that a user means by `name`, if there is one. Throws where it could be several. */
export function findBus(inspector: Inspector, name: string): ShownBus | undefined {
  const buses = shownBuses(inspector);
  const exact = buses.find(({ shown }) => shown === name);
  if (exact) return exact;
  const meant = inspector
    .buses()
    .filter((one) => isForeignLocal(inspector, one) && (one.name === name || underAppName(one) === name));
  const matches = buses.filter(({ bus, kernelId }) => meant.some((m) => m.name === bus && m.kernel.id === kernelId));
  if (matches.length <= 1) return matches[0];
  const choices = matches.map(({ shown }) => shown).join(' or ');
  throw new SenError('ambiguous', `${name} is ambiguous, as ${matches.length} kernels have one: write ${choices}`);
}

/** Waits up to `milliseconds` for a change of the buses after which `look` finds something. */
export async function whenServed<T>(
  inspector: Inspector,
  milliseconds: number,
  look: () => T | undefined,
): Promise<T | undefined> {
  const deadline = performance.now() + milliseconds;
  for (;;) {
    const found = look();
    const left = deadline - performance.now();
    if (found !== undefined || left <= 0) return found;
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        cancel();
        resolve();
      };
      const timer = setTimeout(wake, Math.min(left, LONGEST_TIMER_MS));
      const cancel = inspector.onBusesChanged(wake);
    });
  }
}

/** Like `findBus`, but waits up to `milliseconds` for the bus, and throws if nobody serves it by then. */
export async function requireBus(inspector: Inspector, name: string, milliseconds: number): Promise<ShownBus> {
  checkBusName(name);
  const found = await whenServed(inspector, milliseconds, () => findBus(inspector, name));
  if (found) return found;
  throw notServed(inspector, name);
}

/** The error for a bus that nobody serves, with what the user may have meant. */
export function notServed(inspector: Inspector, name: string): SenError {
  const names = shownBuses(inspector).map(({ shown }) => shown);
  const others = ` The buses are ${names.slice(0, 12).join(', ')}${names.length > 12 ? ' and more' : ''}.`;
  const advice = names.length === 0 ? ' No kernel is in reach: is one running, and does it load ether?' : others;
  return new SenError('not-found', `no kernel serves the bus ${name}.${didYouMean(name, names) || advice}`);
}

/** Opens a query, or with none all objects, on a bus as it is shown. */
export function openOn(inspector: Inspector, { bus, kernelId }: ShownBus, text?: string): InspectedList {
  return inspector.open(text ?? selectText(undefined, bus), { bus, kernelId });
}

/** Waits for a list's objects. One that a publisher refuses is closed, and the reason is thrown. */
export async function filled(list: InspectedList): Promise<InspectedList> {
  await list.ready;
  if (!list.refusal) return list;
  list.close();
  throw list.refusal;
}

/** The objects that a bus has now. They are not kept up to date. */
export async function glanceAt(inspector: Inspector, bus: ShownBus): Promise<Reflection[]> {
  const list = await filled(openOn(inspector, bus));
  const objects = [...list].map((object) => inspector.reflect(object));
  list.close();
  return objects;
}

/** Opens a query once its bus is served, and waits for its objects. `hint` is set if its class looks misspelt. */
export async function runQuery(
  inspector: Inspector,
  text: string,
  milliseconds: number,
): Promise<{ list: InspectedList; bus: ShownBus; hint?: string }> {
  const { className, bus: name } = parseQuery(text);
  const bus = await requireBus(inspector, name, milliseconds);
  const list = await filled(openOn(inspector, bus, text));
  if (className === undefined || inspector.types.get(className)) return { list, bus };
  const classes = (await glanceAt(inspector, bus)).map(({ type }) => type.name);
  if (inspector.types.get(className)) {
    // Only now is the class known, so ask again: a misspelt property is then an error and not an empty result.
    list.close();
    return { list: await filled(openOn(inspector, bus, text)), bus };
  }
  const near = classes.find((other) => shortName(other) === className) ?? suggest(className, new Set(classes));
  return { list, bus, hint: near && printable(`${bus.shown} has no ${className}. Did you mean "${near}"?`) };
}

function isForeignLocal(inspector: Inspector, { name, kernel }: ServedBus): boolean {
  return name.startsWith(LOCAL) && kernel.id !== inspector.self.id;
}

function underAppName(served: ServedBus, suffix = ''): string {
  return `${sessionFor(served)}${suffix}.${served.name.slice(LOCAL.length)}`;
}

// An appName is free text, and a session name has to stand in a path and in a query.
function sessionFor({ kernel }: ServedBus): string {
  return kernel.appName.replace(/[^\p{L}\p{N}_-]/gu, '_') || 'app';
}
