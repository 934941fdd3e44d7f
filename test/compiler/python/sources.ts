import type { Files } from '../../support/folders.js';

/** A package `kinds` with every kind of type, names that Python has taken, and two files that import each other. */
export const KINDS: Files = {
  'kinds/stl/kinds.stl': String.raw`import "config.stl"
package kinds;
// Ends in a quote, has """ and C:\new\x "
enum Color : u8 { red, green = 5, None, name, Color }
quantity<f64, m> Metres [min: 0.0];
struct Point { x : f64, y : f64 = 7 }
struct Point3 : Point { z : Metres }
struct Empty;
struct Words { from : u8, from_ : u8, __hidden : u8, self : u8, words : sequence<Words> }
struct Hiding { int : u8, other : u8, str : string, list : sequence<u8>, Point : Point, again : Point }
struct Tree { children : sequence<Tree>, link : optional<config.Link> }
struct dict { value : bool }
variant Shape { Point, Empty, f64, string, Again : Point }
sequence<Nest> Nest;
alias Id u64;
interface Named { fn describe() -> string [const]; }
interface Titled : extends Named { var title : string; }
abstract class Base : implements Named, implements Titled { var serial : Id [static]; }
class Thing : extends Base, implements Named
{
  var bus    : string;
  var color  : Color [writable];
  var colors : sequence<Color> [writable];
  var level  : f32 [writable];
  var at     : Point3 [writable];
  var shape  : Shape [writable];
  var shapes : sequence<Shape>;
  var maybe  : optional<string> [writable];
  var bytes  : sequence<u8> [writable];
  var period : Duration [writable];
  var when   : sequence<TimeStamp>;
  var reals  : sequence<f64>;
  var texts  : sequence<string>;
  var words  : Words;
  var hiding : Hiding;
  var tree   : Tree;
  var nest   : Nest [writable];
  var id     : u8;
  var lambda : i64;
  var property : bool;
  var onMoved  : bool;
  fn move(to : Point, in : Color, self : u8, callback : u8) -> bool;
  fn reset();
  fn turn(by : Metres);
  event moved(to : Point);
  event passed(a : Point, b : Point);
  event mixed(a : Point, b : u8);
}`,
  'kinds/stl/config.stl': `import "kinds.stl"
package config;
struct Link { tree : sequence<kinds.Tree>, color : kinds.Color }
class Special : extends kinds.Thing {}`,
};
