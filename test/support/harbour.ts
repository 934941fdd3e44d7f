import { tempFolder } from './folders.js';
import { startSen, type Running } from './sen.js';

const STL = `package port;
// How a boat is driven.
enum Mode : u8 { moored, motoring, sailing }
quantity<f32, kn> Speed [min: 0.0, max: 50.0];
quantity<f64, m> Metres;
struct Position { x : Metres, y : Metres }
variant Cargo { Position, string }

// Something that floats.
class Boat
{
  var mode     : Mode [writable];    // What drives it now.
  var speed    : Speed [writable];
  var label    : string [writable];
  var serial   : u64 [writable];
  var seen     : TimeStamp [writable];
  var position : Position;
  var ticks    : u32;

  // Adds two numbers.
  // @param a The first of them.
  fn add(a : i32, b : i32) -> i32;
  fn echo(text : string) -> string;
  fn load(cargo : Cargo) -> Cargo;
  fn honk(times : u8);
  fn report(text : string);
  fn fail();
  fn never();
  event honked(times : u8) [confirmed];
}
`;

const CODE = `import { BoatBase } from '../gen/port.js';
export class BoatImpl extends BoatBase {
  registered(api) { this.api = api; }
  update() { if (this.mode === 'sailing') this.setNextTicks(this.ticks + 1); }
  addImpl(a, b) { return a + b; }
  echoImpl(text) { return text; }
  loadImpl(cargo) { return cargo; }
  honkImpl(times) { this.emitHonked(times); console.error('toot'); }
  reportImpl(text) { this.api.log.warn(text); }
  failImpl() { throw new Error('sunk'); }
  neverImpl() { return new Promise(() => {}); }
}
`;

/** A name with all that could be mistaken for syntax. */
export const ODD_NAME = `a/b.c%"d'`;

interface Harbour {
  kernel?: object;
  /** The shell's settings. Left out, there is no shell. */
  shell?: object;
  ether?: object;
  bus?: string;
}

/** A folder with a package of boats, and `config.yaml`, which runs three of them on `sea.bay`. */
export function harbour({ kernel, shell, ether, bus = 'sea.bay' }: Harbour = {}): string {
  const boat = (name: string, values = {}) => ({ name, class: 'port.BoatImpl', bus, ...values });
  const objects = [
    boat('ada', { speed: 4.1, position: { x: 1.5, y: -2 } }),
    boat('bob', { mode: 'sailing' }),
    boat(ODD_NAME),
  ];
  const config = {
    kernel: { appName: 'harbour', ...kernel },
    load: [{ name: 'ether', ...ether }, ...(shell ? [{ name: 'shell', group: 2, ...shell }] : [])],
    build: [{ name: 'boats', group: 3, freqHz: 100, imports: ['port'], objects }],
  };
  return tempFolder({
    'port/stl/port.stl': STL,
    'port/src/index.ts': CODE,
    'config.yaml': JSON.stringify(config),
  });
}

/** Starts a kernel with those boats. It does not wait for it. */
export function startHarbour(settings?: Harbour): Running {
  return startSen(['run', 'config.yaml'], { cwd: harbour(settings) });
}
