import { tempFolder } from './folders.js';
import { objectIn, systemIn, urlOf } from './system.js';

/** A pump makes traffic on `pump.bus` as it is told to. A gauge watches all pumps, and logs what comes and goes. */
const PUMP_PACKAGE = {
  'pump/stl/pump.stl': `package pump;
    enum Phase : u8 { idle, busy }
    struct Place { x : f32, label : optional<string> }
    variant Shape { Place, u32 }
    class Pump {
      var blockBytes : u32 [writable];
      var block : sequence<u8>;
      var count : u32;
      var small : u32 [writable];
      var paused : bool [writable];
      var phase : Phase;
      var shapes : sequence<Shape>;
      fn echo(text : string) -> string;
      fn never() [deferred];
      fn spawn(name : string, bytes : u32);
      fn memory() -> f64;
      event ticked(count : u32) [confirmed];
    }
    class Gauge {
      fn seen() -> string;
      fn smallOf(name : string) -> u32;
      fn outcomes(name : string) -> string [deferred];
    }`,
  'pump/src/index.ts': `import { setFlagsFromString } from 'node:v8';
    import { runInNewContext } from 'node:vm';
    import { GaugeBase, Pump, PumpBase } from '../gen/pump.js';
    setFlagsFromString('--expose-gc');
    setFlagsFromString('--no-concurrent-array-buffer-sweeping');

    export class PumpImpl extends PumpBase {
      registered(api) { this.api = api; }
      update() {
        if (this.paused) return;
        const count = this.count + 1;
        this.setNextCount(count);
        this.setNextBlock(new Uint8Array(this.blockBytes).fill(count));
        this.setNextPhase(count % 2 ? 'busy' : 'idle');
        this.setNextShapes([{ type: 'Place', value: { x: count, label: count % 2 ? 'odd' : null } }]);
        this.emitTicked(count);
      }
      echoImpl(text) { return text; }
      neverImpl() { return new Promise(() => {}); }
      spawnImpl(name, bytes) {
        const pump = new PumpImpl(name, { paused: true });
        pump.setNextBlock(new Uint8Array(bytes));
        this.api.bus('pump.bus').add(pump);
      }
      memoryImpl() {
        (globalThis.gc ??= runInNewContext('gc'))();
        const { heapUsed, arrayBuffers } = process.memoryUsage();
        return heapUsed + arrayBuffers;
      }
    }

    export class GaugeImpl extends GaugeBase {
      registered(api) {
        this.pumps = api.select(Pump, 'pump.bus');
        this.pumps.onAdded((pump) => {
          api.log.info('<+' + pump.name + '>');
          let last;
          // A class from a peer that sends nonsense may lack any member.
          pump.onTicked?.((count) => {
            if (last !== undefined && count !== last + 1) api.log.info('<gap>');
            last = count;
          });
          pump.onShapesChanged?.(() => pump.shapes);
          pump.echo?.('hello').catch(() => {});
        });
        this.pumps.onRemoved((pump) => api.log.info('<-' + pump.name + '>'));
      }
      smallOfImpl(name) { return this.pumps.get(name).small; }
      async outcomesImpl(name) {
        const pump = this.pumps.get(name);
        const answer = await pump.echo('answer', { timeout: '30 s' });
        return answer + ' ' + (await pump.never({ timeout: '200 ms' }).catch((error) => error.code));
      }
      seenImpl() {
        return [...this.pumps].map((it) => [it.name, it.count, it.small, it.block.length, it.block[0]].join(' ')).join();
      }
    }`,
};

export const pump = (name: string, values = {}) => ({ name, class: 'pump.PumpImpl', bus: 'pump.bus', ...values });
export const GAUGE = { name: 'gauge', class: 'pump.GaugeImpl', bus: 'pump.gauges' };

/** Starts kernels with that package. They do not discover each other, so the test decides how they are linked. */
export function pumpSystem() {
  const system = systemIn(PUMP_PACKAGE);
  return async (appName: string, objects, { kernel = {}, ether = {}, sim = {}, more = [], env = {} } = {}) => {
    const build = [{ name: 'sim', freqHz: 100, imports: ['pump'], objects, ...sim }, ...more];
    const config = { kernel: { appName, linkTimeout: '60 s', ...kernel }, ether, build };
    const running = system.start(config, [], { SEN_RUNTIME_DIR: tempFolder(), ...env });
    const url = await urlOf(running);
    let client;
    return Object.assign(running, {
      url,
      /** An object, as a client of this kernel sees it. */
      async find(name: string, bus = name === 'gauge' ? GAUGE.bus : 'pump.bus') {
        client ??= await system.connect(url);
        return await objectIn(await client.query(`SELECT * FROM ${bus} WHERE name = "${name}"`), name);
      },
      /** What its gauge has logged: `+name`, `-name`, and `gap` for a confirmed event that is missing. */
      told: () => [...running.stderr.matchAll(/<([+-]\w+|gap)>/g)].map((match) => match[1]),
      /** The log's lines about links to other kernels that have ended. */
      ended: () => running.stderr.match(/the link to the kernel .* ended.*/g) ?? [],
    });
  };
}
