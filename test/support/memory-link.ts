import { ClientParticipant } from '../../runtime/client/client-participant.js';
import { Router } from '../../runtime/protocol/router.js';
import { concatBytes } from '../../runtime/types/byte-writer.js';

/** One direction of a link in memory. Nothing arrives until the test says so. */
class Lane {
  queue = [];
  listener;
  ended = false;
  bytes = 0;

  /** Hands over up to `count` messages, and tells if there was any. */
  deliver(count = Infinity) {
    const batch = this.queue.splice(0, count);
    for (const item of batch) {
      if (typeof item === 'string') this.end(item);
      else if (!this.ended) this.listener.message(item);
    }
    return batch.length > 0;
  }

  end(reason) {
    if (this.ended) return;
    this.ended = true;
    this.listener.closed(reason);
  }
}

function transport(outgoing, incoming) {
  return {
    listen: (listener) => (incoming.listener = listener),
    send(head, body = new Uint8Array()) {
      if (incoming.ended) return;
      outgoing.queue.push(concatBytes([head, body]));
      outgoing.bytes += head.length + body.length;
    },
    close(reason) {
      outgoing.queue.push(reason);
      incoming.end(reason);
    },
  };
}

/** Links two routers through memory. */
export function linkInMemory(a, b) {
  const toA = new Lane();
  const toB = new Lane();
  const links = [a.attach(transport(toB, toA), b.self), b.attach(transport(toA, toB), a.self)];
  return {
    toA,
    toB,
    links,
    /** Loses all that is under way. */
    cut() {
      for (const lane of [toA, toB]) lane.queue.splice(0, Infinity, 'cut');
    },
  };
}

/** Delivers until nothing is under way on these links. */
export async function flush(...pipes) {
  for (let quiet = 0; quiet < 2;) {
    const moved = pipes.flatMap(({ toA, toB }) => [toA.deliver(), toB.deliver()]).includes(true);
    quiet = moved ? 0 : quiet + 1;
    await new Promise((resolve) => setImmediate(resolve));
  }
}

/** A client with no socket. `lines` is its log. */
export function clientInMemory(role = 'client', id = 'client') {
  const lines = [];
  const log = Object.fromEntries(
    ['trace', 'debug', 'info', 'warn', 'error', 'critical'].map((level) => [level, (line) => lines.push(line)]),
  );
  const router = new Router({ id, appName: id, role }, log);
  return { router, client: new ClientParticipant(router, log), lines };
}
