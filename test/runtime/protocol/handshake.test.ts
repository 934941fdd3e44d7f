import { createHmac } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { handshake, type HandshakeOptions } from '../../../runtime/protocol/handshake.js';
import type { Transport, TransportListener } from '../../../runtime/protocol/transport.js';
import { LinkEnd, SECRET } from '../../support/link-ends.js';

/** A transport whose other side is the test. */
class Manual implements Transport {
  listener!: TransportListener;
  sent: Buffer[] = [];
  reason: string | undefined;
  listen(listener: TransportListener) {
    this.listener = listener;
  }
  send(head: Uint8Array, body = new Uint8Array()) {
    if (this.reason === undefined) this.sent.push(Buffer.concat([head, body]));
  }
  close(reason: string) {
    this.reason ??= reason;
  }
  give(bytes: Uint8Array) {
    if (this.reason === undefined) this.listener.message(bytes);
  }
}

function begin(end: LinkEnd, side: HandshakeOptions['side'], options: Partial<HandshakeOptions> = {}) {
  const transport = new Manual();
  const outcome = handshake(transport, { side, secret: SECRET, router: end.router, ...options }).then(
    () => 'linked',
    (error) => `${error.code}: ${error.message}`,
  );
  return { transport, outcome };
}

/** The two directions of one connection. Each call passes on one message or the closing, if one is waiting. */
function between(a: Manual, b: Manual, alter = (bytes: Buffer) => bytes) {
  return [[a, b] as const, [b, a] as const].map(([from, to]) => {
    let next = 0;
    return () => {
      if (next < from.sent.length) to.give(alter(Buffer.from(from.sent[next++]!)));
      else if (from.reason !== undefined && to.reason === undefined) to.listener.closed((to.reason = from.reason));
      else return false;
      return true;
    };
  });
}

function flush(directions: (() => boolean)[]) {
  while (directions.some((pass) => pass()));
}

const hello = (version = 1) => Buffer.concat([Buffer.from('sen-ts'), Buffer.of(version, 0), Buffer.alloc(32, 7)]);

function signed(hellos: Buffer[], step: number, payload = '') {
  const content = Buffer.concat([Buffer.of(step), Buffer.from(payload)]);
  const mac = createHmac('sha256', SECRET).update(Buffer.concat([...hellos, content]));
  return Buffer.concat([content, mac.digest()]);
}

test('a dialer written from the manual, with another HMAC, is linked', async () => {
  const end = new LinkEnd({ id: 'a', appName: 'sim' });
  const { transport, outcome } = begin(end, 'listener');
  transport.give(hello());
  expect(transport.sent[0]!.subarray(0, 8).toString('hex')).toBe('73656e2d74730100');
  const hellos = [hello(), transport.sent[0]!];
  transport.give(signed(hellos, 1));
  expect(transport.sent[1]).toEqual(signed(hellos, 2, '{"id":"a","appName":"sim","role":"kernel"}'));
  transport.give(signed(hellos, 3, '{"id":"b","appName":"tool","role":"client","later":1}'));
  expect(transport.sent[2]).toEqual(signed(hellos, 4));
  expect(await outcome).toBe('linked');
  expect([...end.router.links][0]!.peer).toEqual({ id: 'b', appName: 'tool', role: 'client' });
});

test('with a wrong secret, the listener sends only its hello and the dialer nothing about itself', async () => {
  const dialer = begin(new LinkEnd(), 'dialer', { secret: 'another' });
  const listener = begin(new LinkEnd(), 'listener');
  flush(between(dialer.transport, listener.transport));
  expect(await dialer.outcome).toMatch(/^unauthorized: wrong secret/);
  expect(await listener.outcome).toMatch(/^unauthorized: wrong secret/);
  expect(listener.transport.sent.map((bytes) => bytes.length)).toEqual([40]);
  expect(dialer.transport.sent.map((bytes) => bytes.length)).toEqual([40, 33]);
});

test('a dialer does not trust its own messages, echoed', async () => {
  const { transport, outcome } = begin(new LinkEnd(), 'dialer');
  transport.give(transport.sent[0]!);
  transport.give(transport.sent[1]!);
  expect(await outcome).toMatch(/^unauthorized/);
});

test('the messages of an earlier handshake open no link', async () => {
  const [dialer, listener] = [begin(new LinkEnd(), 'dialer'), begin(new LinkEnd(), 'listener')];
  flush(between(dialer.transport, listener.transport));
  expect(await listener.outcome).toBe('linked');
  const again = begin(new LinkEnd(), 'listener');
  for (const bytes of dialer.transport.sent) again.transport.give(bytes);
  expect(await again.outcome).toMatch(/^unauthorized/);
});

test.each([
  [hello(2), 'protocol: the protocol versions differ (1 and 2)'],
  [Buffer.from('GET / HTTP/1.1'), 'protocol: the first message is not a sen-ts hello'],
  [hello().subarray(0, 39), 'protocol: expected a hello of 40 bytes, got 39'],
  [Buffer.alloc(4097), 'limit-exceeded: a handshake message has over 4096 bytes'],
])('a bad first message is refused with its cause (%#)', async (bytes, expected) => {
  const { transport, outcome } = begin(new LinkEnd(), 'listener');
  transport.give(bytes);
  expect(await outcome).toBe(expected);
  expect(transport).toMatchObject({ reason: expected, sent: [] });
});

test.each(['', 'null', '{"id":"b","appName":"x","role":"admin"}', '{"id":1,"appName":"x","role":"client"}'])(
  'the peer information %j is refused',
  async (info) => {
    const { transport, outcome } = begin(new LinkEnd(), 'listener');
    transport.give(hello());
    transport.give(signed([hello(), transport.sent[0]!], 1));
    transport.give(signed([hello(), transport.sent[0]!], 3, info));
    expect(await outcome).toMatch(/^protocol: the peer information/);
  },
);

test('a side that stays silent is given up', async () => {
  const { transport, outcome } = begin(new LinkEnd(), 'dialer', { timeoutMs: 10 });
  expect(await outcome).toBe('timeout: the handshake did not finish within 0.01 s');
  expect(transport.reason).toMatch(/^timeout/);
});

test('an appName of any length fits the handshake', async () => {
  const dialer = begin(new LinkEnd({ appName: '\u0001'.repeat(9000) }), 'dialer');
  const listener = begin(new LinkEnd(), 'listener');
  flush(between(dialer.transport, listener.transport));
  expect(await listener.outcome).toBe('linked');
});

test('a change to any bit of any message keeps its receiver from linking', async () => {
  const property = fc.asyncProperty(fc.nat(5), fc.nat(), fc.nat(7), async (target, at, bit) => {
    // The listener has the smaller id, so the sixth message is its last word to the dialer.
    const [dialer, listener] = [begin(new LinkEnd({ id: 'b' }), 'dialer'), begin(new LinkEnd({ id: 'a' }), 'listener')];
    let count = 0;
    const alter = (bytes: Buffer) => {
      if (count++ === target) bytes[at % bytes.length]! ^= 1 << bit;
      return bytes;
    };
    flush(between(dialer.transport, listener.transport, alter));
    expect(await dialer.outcome).toMatch(/^(unauthorized|protocol)/);
    if (target < 5) expect(await listener.outcome).toMatch(/^(unauthorized|protocol)/);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('kernels that dial each other keep one and the same connection, in any order of delivery', async () => {
  const property = fc.asyncProperty(fc.array(fc.nat(5), { maxLength: 80, size: 'max' }), async (order) => {
    const [a, b] = [new LinkEnd({ id: 'a' }), new LinkEnd({ id: 'b' })];
    const pairs = [[a, b] as const, [b, a] as const, [b, a] as const].map(([from, to]) => {
      return [begin(from, 'dialer'), begin(to, 'listener')] as const;
    });
    const directions = pairs.flatMap(([dialer, listener]) => between(dialer.transport, listener.transport));
    for (const index of order) directions[index]!();
    flush(directions);
    const linked = await Promise.all(
      pairs.map(async (pair) => (await Promise.all(pair.map((end) => end.outcome))).filter((o) => o === 'linked')),
    );
    expect(linked.map((ends) => ends.length).sort()).toEqual([0, 0, 2]);
    expect([a.router.links.size, b.router.links.size]).toEqual([1, 1]);
  });
  await fc.assert(property, { seed: 2, numRuns: 200 });
});

test.each(['a', 'z'])('a client (id %s) that returns replaces the link that the kernel still holds', async (id) => {
  const kernel = new LinkEnd({ id: 'k' });
  for (const appName of ['before', 'after']) {
    const dialer = begin(new LinkEnd({ id, appName, role: 'client' }), 'dialer');
    flush(between(dialer.transport, begin(kernel, 'listener').transport));
    expect(await dialer.outcome).toBe('linked');
    expect(kernel.peers).toEqual([appName]);
  }
});
