import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clientInMemory, flush, linkInMemory } from '../../support/memory-link.js';
import { createRig, outcomeOf } from '../../support/rig.js';
import { Special, SpecialBase, ThingImpl } from '../demo-model.js';

const QUERIES = [
  ['SELECT * FROM s.one', (o) => o.bus === 's.one'],
  ['SELECT * FROM s.two', (o) => o.bus === 's.two'],
  ['SELECT demo.Thing FROM s.one WHERE level > 4', (o) => o.bus === 's.one' && o.thing.level > 4],
  [
    'SELECT demo.Thing FROM s.one WHERE position.x < 5 OR text = "3"',
    (o) => o.bus === 's.one' && (o.thing.position.x < 5 || o.thing.text === '3'),
  ],
  ['SELECT demo.Special FROM s.two', (o) => o.bus === 's.two' && o.thing.className === Special.name],
];

const BLOCKS = Array.from({ length: 17 }, (_, index) => new Uint8Array(140_000).fill(index));

const stateOf = ({ name, id, className, level, mode, position, text, data }) =>
  `${name} ${id} ${className} ${level} ${mode} ${position.x} ${text} ${data.length}:${data[0]}`;

/** Two kernels of two components each and a client, joined by links that delay, are cut, and come back. */
class World {
  objects = [];
  lists = [];
  calls = [];
  runs = new Map();
  faults = [];
  made = 0;

  async start() {
    // The backlog is so small that readers often fall behind.
    this.rigs = ['a', 'b'].map((appName) =>
      createRig({ one: {}, two: { freqHz: 10 } }, { appName, maxBacklogBytes: 400_000 }),
    );
    for (const { kernel } of this.rigs) await kernel.start();
    this.side = clientInMemory();
    this.apis = this.rigs.flatMap(({ apis }) => [apis.one, apis.two]);
    const [a, b] = this.rigs.map(({ kernel }) => kernel.router);
    this.ends = [
      [a, b],
      [a, this.side.router],
      [b, this.side.router],
    ];
    this.pipes = this.ends.map((ends) => linkInMemory(...ends));
  }

  add(n, m) {
    const thing = new (m % 3 ? ThingImpl : SpecialBase)(`o${this.made++}`, { level: m % 10 });
    thing.addImpl = (token) => (this.runs.set(token, (this.runs.get(token) ?? 0) + 1), token);
    const object = { thing, api: pick(this.apis, n), bus: m % 4 ? 's.one' : 's.two', events: 0 };
    object.api.bus(object.bus).add(thing);
    this.objects.push(object);
  }

  remove(n) {
    for (const { api, bus, thing } of this.objects.splice(n % this.objects.length, 1)) api.bus(bus).remove(thing);
  }

  change(n, m) {
    const object = pick(this.objects, n);
    if (!object) return;
    const { thing } = object;
    if (m & 1) thing.setNextLevel(m % 10);
    if (m & 2) thing.setNextPosition({ x: n % 10, y: 0 });
    if (m & 4) thing.setNextText(String(m % 5));
    if (m & 8) thing.setNextMode(m);
    if (m & 16) thing.setNextData(BLOCKS[m % BLOCKS.length]);
    if (m & 32) thing.emitSure(++object.events, '');
  }

  open(n, m) {
    const [text, selects] = pick(QUERIES, m);
    const list = n % 3 ? pick(this.apis, n).query(text) : this.side.client.inspector.open(text);
    const told = new Set();
    const heardUpTo = new Map();
    list.onAdded((proxy) => {
      if (told.has(proxy.name)) this.faults.push(`${proxy.name} was added twice`);
      told.add(proxy.name);
      let last;
      // Whatever is emitted from now on must arrive, unless the object is reported as removed.
      heardUpTo.set(proxy, this.objects.find(({ thing }) => thing.name === proxy.name)?.events);
      proxy.onSure((count) => {
        if (last !== undefined && count !== last + 1) this.faults.push(`event ${count} followed ${last}`);
        last = count;
        const owed = heardUpTo.get(proxy) + 1;
        if (count > owed) this.faults.push(`event ${count} came before ${owed}`);
        if (count === owed) heardUpTo.set(proxy, count);
      });
    });
    list.onRemoved(({ name }) => told.delete(name) || this.faults.push(`${name} was removed twice`));
    this.lists.push({ list, selects, told, heardUpTo });
  }

  close(n) {
    for (const { list } of this.lists.splice(n % this.lists.length, 1)) list.close();
  }

  call(n, m) {
    const proxy = pick([...(pick(this.lists, n)?.list ?? [])], m);
    if (proxy) this.calls.push(outcomeOf(proxy.add(this.calls.length)));
  }

  step(n, m) {
    return pick(this.rigs, n).kernel.step(1 + (m % 3));
  }

  deliver(n, m) {
    pick(this.pipes, n)[m % 2 ? 'toA' : 'toB'].deliver(1 + (m % 13));
  }

  reconnect(n) {
    const pipe = pick(this.pipes, n);
    pipe.cut();
    pipe.toA.deliver();
    pipe.toB.deliver();
    this.pipes[n % 3] = linkInMemory(...pick(this.ends, n));
  }

  async calm() {
    for (let round = 0; round < 4; round++) {
      for (const { kernel } of this.rigs) await kernel.step(3);
      await flush(...this.pipes);
      // A link that was closed for its backlog comes back, as a dialer would see to.
      const closed = this.pipes.findIndex(({ toA }) => toA.ended);
      if (closed < 0) continue;
      this.reconnect(closed);
      round = -1;
    }
  }

  async stop() {
    this.side.router.close('done');
    this.side.client.close();
    await Promise.all(this.rigs.map(({ kernel }) => kernel.stop()));
  }
}

const sorted = (lines) => lines.sort().join('\n');

function pick(items, n) {
  return items[n % items.length];
}

const WEIGHTS = { add: 4, remove: 1, change: 10, open: 3, close: 1, call: 3, step: 8, deliver: 8, reconnect: 1 };
const action = fc.tuple(
  fc.constantFrom(...Object.entries(WEIGHTS).flatMap(([name, weight]) => Array(weight).fill(name))),
  fc.nat(255),
  fc.nat(255),
);

test('in 2,000 random schedules, readers converge, events keep their order, and calls settle and run at most once', async () => {
  const totals = { seen: 0, answered: 0, lost: 0, lagged: 0 };
  const property = fc.asyncProperty(
    fc.array(fc.noBias(action), { minLength: 20, maxLength: 150, size: 'max' }),
    async (actions) => {
      const world = new World();
      await world.start();
      try {
        for (const [name, n, m] of actions) await world[name](n, m);
        await world.calm();
        for (const { list, selects, told, heardUpTo } of world.lists) {
          const expected = world.objects.filter(selects).map(({ thing }) => thing);
          expect(sorted([...list].map(stateOf))).toBe(sorted(expected.map(stateOf)));
          expect(sorted([...told])).toBe(sorted(expected.map(({ name }) => name)));
          for (const { thing, events } of world.objects.filter(selects)) {
            if (heardUpTo.get(list.get(thing.name)) !== events) world.faults.push(`${thing.name} lost its last events`);
          }
          totals.seen += expected.length;
        }
        world.calls.forEach(({ state, value, code }, token) => {
          if (state === 'fulfilled') expect([value, world.runs.get(token)]).toEqual([token, 1]);
          else expect(['peer-lost', 'object-removed']).toContain(code);
          expect(world.runs.get(token) ?? 0).toBeLessThanOrEqual(1);
          totals[state === 'fulfilled' ? 'answered' : 'lost']++;
        });
        const lines = [...world.rigs, world.side].flatMap(({ lines }) => lines);
        totals.lagged += lines.filter((line) => line.includes('could not keep up')).length;
        expect([
          ...world.faults,
          ...lines.filter((line) => !/could not keep up|than maxBacklogBytes/.test(line)),
        ]).toEqual([]);
      } finally {
        await world.stop();
      }
    },
  );
  await fc.assert(property, { seed: 20261221, numRuns: 2000 });
  // The schedules must reach each situation, or the checks above prove little.
  for (const total of Object.values(totals)) expect(total).toBeGreaterThan(20);
}, 180_000);
