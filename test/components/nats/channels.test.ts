import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import type { Channel } from '../../../components/nats/channel.js';
import { MOST_GROUPS } from '../../../components/nats/groups.js';
import { Post } from '../../../components/nats/post.js';
import { Switchboard } from '../../../components/nats/switchboard.js';
import { allowancesOf } from '../../../runtime/protocol/allowance.js';
import { DEFAULT_LIMITS } from '../../../runtime/types/limits.js';
import { Wire } from '../../../runtime/protocol/wire.js';

const TIMEOUT = 10_000_000_000n;

beforeEach(() => void vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] }));
afterEach(() => void vi.useRealTimers());

/** Kernels on a broker that loses what it is told to, and whose subscriptions spread only from one beat to the next. */
function network(size: number) {
  const subscriptions = new Set<{ subject: string; receive(payload: Uint8Array): void; hasSpread: boolean }>();
  const inFlight: (() => void)[] = [];
  const ends: { self: string; channel: Channel; wire: Wire; sent: string[]; got: string[] }[] = [];
  const state = { losses: [] as boolean[], published: [] as string[] };
  const broker = {
    maxPayload: 1024,
    publish(subject, payload) {
      if (payload.length > 1024) throw new Error('max_payload exceeded');
      state.published.push(subject);
      for (const it of subscriptions) {
        if (it.subject !== subject || !it.hasSpread || state.losses.shift()) continue;
        inFlight.push(() => subscriptions.has(it) && it.receive(payload));
      }
    },
    subscribe(subject, receive) {
      const subscription = { subject, receive, hasSpread: false };
      subscriptions.add(subscription);
      return () => void subscriptions.delete(subscription);
    },
  };
  const boards = Array.from({ length: size }, (_, index) => {
    const self = `k${index}`;
    const opened = (channel: Channel, side) => {
      const got: string[] = [];
      const message = (_, reader) => got.push(Buffer.from(reader.raw(reader.remaining)).toString());
      const limits = { ...DEFAULT_LIMITS, linkTimeout: TIMEOUT };
      const wire = new Wire(channel, limits, allowancesOf(limits).waiting, { message, closed() {} });
      channel.isTrusted = true;
      wire.listen();
      ends.push({ self, channel, wire, sent: side === 'dialer' ? [''] : [], got });
      if (side === 'dialer') wire.send(Uint8Array.of(1));
    };
    return new Switchboard(new Post(broker, 'sen', self), { timeout: TIMEOUT, wants: () => true, opened });
  });
  async function deliver() {
    do {
      for (const arrive of inFlight.splice(0)) arrive();
      await Promise.resolve();
    } while (inFlight.length > 0);
  }
  async function beats(count: number) {
    for (let beat = 0; beat < count; beat++) {
      for (const subscription of subscriptions) subscription.hasSpread = true;
      vi.advanceTimersByTime(1000);
      await deliver();
    }
  }
  const open = () => ends.filter(({ wire }) => !wire.isClosed);
  let serial = 0;
  /** Sends one body to the peers whose bits are set. */
  function send(from: number, mask: number, bytes: number) {
    const body = Buffer.from(`${++serial}`.padEnd(bytes, `.${serial}`));
    for (const { self, channel, wire, sent } of open()) {
      const peer = Number(channel.peer.slice(1));
      if (self !== `k${from}` || !(mask & (1 << peer))) continue;
      wire.send(Buffer.from(`\x01${peer >> 1}:`), body);
      sent.push(`${peer >> 1}:${body}`);
    }
  }
  const close = () => boards.forEach((board) => board.close('the end'));
  return { state, ends, subscriptions, open, deliver, beats, send, close };
}

test('whatever is lost, a channel gives what was sent in order with no gap, and all of it unless it closes', async () => {
  const sending = fc.tuple(fc.nat(1), fc.constantFrom(15, 15, 14, 13, 12, 4), fc.constantFrom(1, 900, 3000));
  const losses = fc.nat(12).map((after) => [...Array<boolean>(after).fill(false), true]);
  const step = fc.record({
    sends: fc.array(sending, { maxLength: 4 }),
    beats: fc.nat(1),
    losses: fc.option(losses, { freq: 2 }),
  });
  let sharedPackets = 0;
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 6, maxLength: 20 }),
    fc.boolean(),
    async (steps, isLossy) => {
      const net = network(4);
      await net.beats(1);
      for (const { sends, beats, losses } of steps) {
        net.state.losses = isLossy ? [...(losses ?? [])] : [];
        for (const [from, mask, bytes] of sends) net.send(from, mask, bytes);
        await net.deliver();
        await net.beats(beats);
      }
      net.state.losses = [];
      await net.beats(12);
      expect(net.open()).toHaveLength(12);
      if (!isLossy) expect(net.ends).toHaveLength(12);
      for (const { self, channel, wire, got } of net.ends) {
        const far = net.ends.find(
          (it) => it.self === channel.peer && it.channel.peer === self && it.channel.session === channel.session,
        );
        const sent = far?.sent ?? [];
        expect(got).toEqual(wire.isClosed ? sent.slice(0, got.length) : sent);
        if (!wire.isClosed) expect(far?.wire.isClosed).toBe(false);
      }
      sharedPackets += net.state.published.filter((subject) => subject.includes('.from.')).length;
      net.close();
      expect(net.subscriptions.size).toBe(0);
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 200 });
  expect(sharedPackets).toBeGreaterThan(1000);
});

test('twenty idle kernels publish one packet each for each beat', async () => {
  const net = network(20);
  await net.beats(40);
  net.state.published = [];
  await net.beats(60);
  expect(net.open()).toHaveLength(20 * 19);
  expect(net.state.published).toEqual(Array(20 * 60).fill('sen.all'));
});

test('the groups of a kernel are bounded, and one that is stale gives way', async () => {
  const net = network(14);
  await net.beats(1);
  const groups = () => new Set([...net.subscriptions].map((it) => it.subject).filter((it) => it.includes('.from.')));
  const pairs = Array.from({ length: 1 << 13 }, (_, mask) => mask * 2).filter((mask) =>
    /^10*10*$/.test(mask.toString(2)),
  );
  for (const mask of pairs) for (let time = 0; time < 2; time++) net.send(0, mask, 10);
  await net.deliver();
  expect(groups().size).toBe(MOST_GROUPS);
  await net.beats(10);
  for (let time = 0; time < 2; time++) net.send(0, pairs.at(-1)!, 10);
  await net.deliver();
  expect(groups().size).toBe(MOST_GROUPS);
  expect(groups()).toContain(`sen.from.k0.${MOST_GROUPS + 1}`);
  expect(net.open()).toHaveLength(14 * 13);
});
