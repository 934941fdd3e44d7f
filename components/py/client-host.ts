import type { Readable, Writable } from 'node:stream';
import type { InspectedList, Inspector } from '../../runtime/bus/inspection.js';
import type { Log } from '../../runtime/object/api.js';
import { parseQuery } from '../../runtime/query/parse.js';
import { SenError } from '../../runtime/types/errors.js';
import { findBus, openOn } from '../shell/bus-names.js';
import { BusView } from './bus-view.js';
import { Link, type Requests } from './link.js';
import { News } from './news.js';
import { Turns } from './turns.js';

/** A condition may rest on something that is not on the bus, so a wait gets a turn at least this often. */
const POLL_MS = 50;

/** Serves `sen.connect()` as a client, until its input ends. With no cycle, Python gets a turn when there is news. */
export function serveClient(inspector: Inspector, input: Readable, output: Writable, log: Log): Promise<void> {
  return new Promise((resolve, reject) => {
    const link = new Link(input, output);
    const news = new News(log);
    let hasNews = false;
    let isScheduled = false;
    const give = (): void => {
      isScheduled = false;
      if (turns.current) return;
      hasNews = false;
      void turns.give({ time: now() });
    };
    // Later, so that a turn never begins in the middle of a commit.
    const schedule = (): void => {
      if (isScheduled || turns.current) return;
      isScheduled = true;
      setImmediate(give);
    };
    const turns = new Turns(link, news, schedule);
    const view = new BusView({
      news,
      table: link.types,
      types: inspector.types,
      open: (query) => open(inspector, query),
      happened: () => ((hasNews = true), schedule()),
      overflowed: () => reject(new SenError('limit-exceeded', 'too many confirmed events wait for Python')),
    });
    const requests: Requests = {
      ...view.requests,
      yield(isWaiting: boolean, withinMs: number | null) {
        turns.yielded(isWaiting, Math.min(withinMs ?? POLL_MS, POLL_MS));
        if (hasNews || !isWaiting) schedule();
      },
      log: (level: 'warn' | 'error', place: string, text: string) => log[level](`${place}: ${text}`),
    };
    const appName = inspector.buses()[0]?.kernel.appName ?? '';
    link.start({ appName, config: {}, time: String(now()) }, requests, (message) => log.error(message));
    input.on('close', () => (turns.yielded(false, null), resolve()));
  });
}

/** `local` means that of the only kernel, and each kernel's own goes by its `appName`, as in the shell. */
function open(inspector: Inspector, query: string): InspectedList {
  const bus = findBus(inspector, parseQuery(query).bus);
  return bus?.kernelId === undefined ? inspector.open(query) : openOn(inspector, bus, query);
}

function now(): bigint {
  return BigInt(Math.round((performance.timeOrigin + performance.now()) * 1e3)) * 1000n;
}
