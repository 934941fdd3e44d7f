import { expect, test } from 'vitest';
import { breakingChanges } from '../../compiler/breaking-changes.js';
import { toSpecs } from '../../runtime/types/to-specs.js';
import { model } from '../support/rig.js';

const specsOf = (stl) => toSpecs(model(`package p; ${stl}`).$types.all());
const placesOf = (old, current) =>
  breakingChanges(specsOf(old), specsOf(current), () => true).map(({ place }) => place.slice('p.'.length));
const inClass = (members) => `class C { ${members} }`;

test.each([
  ['class C {}', 'class C {} class D {}', 'D'],
  [inClass(''), inClass('var a : u8;'), 'C.a'],
  [inClass(''), inClass('fn f();'), 'C.f'],
  [inClass(''), inClass('event e();'), 'C.e'],
  [inClass('fn f();'), inClass('fn f() -> u8;'), 'C.f.result'],
  [inClass('event e();'), inClass('event e(a : u8);'), 'C.e.a'],
  [inClass('var a : u8;'), inClass('var a : u8 [writable];'), 'C.a'],
  [inClass('event e();'), inClass('event e() [confirmed];'), 'C.e'],
  [inClass('fn f() [local];'), inClass('fn f();'), 'C.f'],
  ['class B {} class C {}', 'class B {} class C : extends B {}', 'C'],
  ['struct S { a : u8 } class C { fn f(s : S); }', 'struct T { a : u8, b : u8 } class C { fn f(s : T); }', 'C.f.s.b'],
  ...[(b) => `struct S { a : u8${b} } struct T : S { c : u8 } class C { var s : S [writable]; fn f(t : T); }`].map(
    (stl) => [stl(''), stl(', b : u8'), 'S.b'],
  ),
  ['class B {} class C : extends B {}', 'class B { var a : u8; } class C : extends B {}', 'B.a'],
])('from %s to %s passes, and the way back fails at %s', (less, more, place) => {
  expect([placesOf(less, more), placesOf(more, less)]).toEqual([[], [place]]);
});

test.each([
  [inClass('var a : u8;'), inClass('var a : u16;'), ['C.a']],
  [inClass('var a : u8;'), inClass('var a : optional<u8>;'), ['C.a']],
  [inClass('fn f();'), inClass('fn f(a : u8);'), ['C.f.a']],
  ['enum E : u8 { a }', 'enum E : u8 { a, b }', ['E']],
  ['variant V { u8 }', 'variant V { u8, bool }', ['V']],
  ['sequence<u8, 2> S;', 'sequence<u8> S;', ['S']],
  ['struct X { a : u8 }', 'class X {}', ['X']],
  ['enum E : u8 { a, b }', 'enum E : u32 { b, a }', []],
  ['quantity<f32, m> Q;', 'quantity<f32, km> Q;', []],
  [inClass('fn f(a : u8, b : bool);'), inClass('fn f(b : bool, a : u8);'), []],
  ['class B {} class C : extends B { var a : u8; }', 'class B { var a : u8; } class C : extends B {}', [], ['B.a']],
])('between %s and %s, the breaking changes are %j', (one, other, places, back = places) => {
  expect([placesOf(one, other), placesOf(other, one)]).toEqual([places, back]);
});
