import { model } from '../support/rig.js';

export const { Thing, ThingBase, Special, SpecialBase, Named } = model(`
  package demo;
  struct Point { x : f32, y : f32, label : optional<u8> }
  interface Named { fn describe() -> string [const]; }
  class Thing {
    var level : i32 [writable];
    var other : i32;
    var mode : u32 [confirmed];
    var position : Point [writable];
    var text : string;
    var data : sequence<u8>;
    var path : sequence<Point>;
    fn add(amount : i32) -> i32;
    fn fail();
    fn slow() -> i32 [deferred];
    fn inside() -> bool [local];
    fn missing();
    event ping(count : i32);
    event sure(count : i32, note : string) [confirmed];
    event moved(to : Point);
  }
  class Special : extends Thing, implements Named { }
`);

export class ThingImpl extends ThingBase {
  addImpl(amount) {
    this.setNextLevel(this.nextLevel + amount);
    return this.nextLevel;
  }

  failImpl() {
    throw new Error('it broke');
  }

  slowImpl() {
    return new Promise((resolve) => (this.finish = resolve));
  }

  insideImpl() {
    return true;
  }

  acceptLevel(level) {
    return level >= 0;
  }
}

/** Writes down all that a list tells. */
export function record(list, heard = []) {
  list.onAdded((thing) => {
    heard.push(`+${thing.name}=${thing.level}`);
    thing.onLevelChanged(() => heard.push(`${thing.name}=${thing.level}`));
    thing.onPing((count) => heard.push(`${thing.name}!${count}`));
  });
  list.onRemoved((thing) => heard.push(`-${thing.name}`));
  return heard;
}
