/** Text that would run, were it taken for HTML. It has no space, so an object can have it as its name. */
export const MARKUP = '<img/src=x/onerror=window.hacked=1>';

/** A package with a member of each kind, for the tools that show any class. */
export const DEPOT = {
  'depot/stl/depot.stl': `package depot;
quantity<f64, m> Metres [min: -1000, max: 100000];
quantity<f64, deg> Degrees;
enum Mode : u8 { parked, driving = 5 }
struct Place { longitude : Degrees, latitude : Degrees }
struct Crate { height : Metres }
struct Tall : Crate { label : string }
variant Load { string, Crate }
sequence<u8, 4> Stops;
optional<Duration> Delay;
alias Serial u64;

// A van. ${MARKUP}
class Van
{
  var serial  : Serial [static];
  var range   : Metres [writable];  // How far it can go. ${MARKUP}
  var place   : Place  [writable];
  var heading : Degrees;
  var mode    : Mode   [writable];
  var load    : Load   [writable];
  var stops   : Stops  [writable];
  var delay   : Delay  [writable];
  var seen    : TimeStamp;
  var note    : string [writable, confirmed];
  var ticks   : u32;

  // Sounds the horn.
  // @param times How often.
  fn honk(times : u8, text : string) -> Tall;
  fn wait();
  fn flood(count : u32);
  event honked(text : string) [confirmed];
}`,
  'depot/src/index.ts': `import { SenError } from 'sen-ts';
import { VanBase } from '../gen/depot.js';
export class VanImpl extends VanBase {
  update() { this.setNextTicks(this.ticks + 1); }
  honkImpl(times, text) {
    if (times === 0) throw new SenError('not-allowed', 'no horn: ' + text);
    for (let time = 0; time < times; time++) this.emitHonked(text);
    return { height: times, label: text };
  }
  waitImpl() { return new Promise(() => {}); }
  floodImpl(count) { for (let at = 0; at < count; at++) this.emitHonked('x'.repeat(1e6)); }
}`,
};

/** A component with a van on `my.bus` for each of these values. */
export function vans(...values: object[]) {
  const objects = values.map((own, at) => ({
    name: `van${at + 1}`,
    class: 'depot.VanImpl',
    bus: 'my.bus',
    serial: at,
    ...own,
  }));
  return [{ name: 'sim', freqHz: 50, imports: ['depot'], objects }];
}
