import type { Configuration } from '../../gen/sen.components.shell.js';
import type { Inspector } from '../../runtime/bus/inspection.js';
import { shownBuses } from './bus-names.js';
import type { Sources } from './sources.js';

/** Opens what `open` and `query` name. A malformed name or query throws at once. */
export function openConfigured(sources: Sources, { open, query }: Configuration): Promise<unknown>[] {
  const sessions = open.filter((name) => !name.includes('.'));
  for (const name of sessions) sources.sessions.add(name);
  return [
    ...open.filter((name) => !sessions.includes(name)).map((name) => sources.openBus(name)),
    ...query.map(({ name, selection }) => sources.openQuery(name, selection)),
  ];
}

/** Opens the kernel's `local` buses, and its `logBus`. */
export function openOwnBuses(inspector: Inspector, sources: Sources, { logBus }: Configuration): Promise<unknown> {
  const own = shownBuses(inspector).filter(({ bus }) => bus.startsWith('local.') || bus === logBus);
  return Promise.all(own.map(({ shown }) => sources.openBus(shown)));
}
