import type { Readable, Writable } from 'node:stream';
import type { InspectedList, Inspector, ServedBus } from '../../runtime/bus/inspection.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import type { Api, Log, TypeCatalog } from '../../runtime/object/api.js';
import { parseQuery } from '../../runtime/query/parse.js';
import { SenError } from '../../runtime/types/errors.js';
import { findBus, openOn } from '../shell/bus-names.js';
import { BusView } from './bus-view.js';
import { Link, type Requests } from './link.js';
import { News } from './news.js';
import { OwnObjects } from './own-objects.js';
import { Turns } from './turns.js';

/** A condition may rest on something that is not on the bus, so a wait gets a turn at least this often. */
const POLL_MS = 50;

/** What a client is served with. */
export interface ClientSetting {
  readonly inspector: Inspector;
  readonly input: Readable;
  readonly output: Writable;
  readonly log: Log;
  /** The component of a kernel in this process that holds the objects which Python makes, as a client cannot. */
  readonly publisher: Api<unknown> | undefined;
}

/** Serves `sen.connect()`, until its input ends. With no cycle, Python gets a turn when there is news. */
export function serveClient({ inspector: all, input, output, log, publisher }: ClientSetting): Promise<void> {
  const ownId = publisher && internalsOf(publisher).inspector.self.id;
  const buses = (): ServedBus[] => all.buses().filter(({ kernel }) => kernel.id !== ownId);
  const inspector = { ...all, buses };
  return new Promise((resolve, reject) => {
    const link = new Link(input, output);
    const news = new News(log);
    let hasNews = false;
    let isScheduled = false;
    const give = (): void => {
      isScheduled = false;
      if (turns.current) return;
      hasNews = false;
      own?.gather();
      void turns.give({ time: now() });
    };
    // Later, so that a turn never begins in the middle of a commit.
    const schedule = (): void => {
      if (isScheduled || turns.current) return;
      isScheduled = true;
      setImmediate(give);
    };
    const happened = (): void => {
      hasNews = true;
      schedule();
    };
    const turns = new Turns(link, news, schedule);
    const own = publisher && ownObjectsIn(publisher, news, link, happened);
    const view = new BusView({
      news,
      table: link.types,
      types: publisher ? bothOf(publisher.types, inspector.types) : inspector.types,
      open: (query) => open(inspector, query),
      happened,
      overflowed: () => reject(new SenError('limit-exceeded', 'too many confirmed events wait for Python')),
    });
    const requests: Requests = {
      ...view.requests,
      ...(own?.requests ?? { class: refusePublishing, bus: refusePublishing }),
      yield(isWaiting: boolean, withinMs: number | null) {
        turns.yielded(isWaiting, Math.min(withinMs ?? POLL_MS, POLL_MS));
        if (hasNews || !isWaiting) schedule();
      },
      log: (level: 'warn' | 'error', place: string, text: string) => log[level](`${place}: ${text}`),
    };
    const appName = buses()[0]?.kernel.appName ?? '';
    link.start({ appName, config: {}, time: String(now()) }, requests, (message) => log.error(message));
    input.on('close', () => (turns.yielded(false, null), resolve()));
  });
}

function ownObjectsIn(api: Api<unknown>, news: News, link: Link, committing: () => void): OwnObjects {
  const { classOf, takeTurns } = internalsOf(api);
  const wake = takeTurns(() => {
    own.endCycle();
    return void committing();
  });
  const own = new OwnObjects({ api, news, table: link.types, classOf, happened: wake });
  return own;
}

function refusePublishing(): never {
  throw new SenError('not-allowed', 'to make and publish objects, name their packages: sen.connect(imports=[...])');
}

function bothOf(first: TypeCatalog, second: TypeCatalog): TypeCatalog {
  return {
    get: (name) => first.get(name) ?? second.get(name),
    names: () => [...new Set([...first.names(), ...second.names()])].sort(),
  };
}

/** `local` means that of the only kernel, and each kernel's own goes by its `appName`, as in the shell. */
function open(inspector: Inspector, query: string): InspectedList {
  const bus = findBus(inspector, parseQuery(query).bus);
  return bus?.kernelId === undefined ? inspector.open(query) : openOn(inspector, bus, query);
}

function now(): bigint {
  return BigInt(Math.round((performance.timeOrigin + performance.now()) * 1e3)) * 1000n;
}
