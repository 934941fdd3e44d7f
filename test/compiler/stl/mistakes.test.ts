import { expect, test } from 'vitest';
import { compile, problemsOf } from '../compile.js';

// Each row holds one mistake, which must give one message, at the ‸.
const MISTAKES = [
  ['struct A { x ‸f32, y : f32 }', 'expected ":", got "f32"'],
  ['struct A { x : f32 ‸y : f32 }', 'expected ",", got "y"'],
  ['struct A {\n x : f32‸\n y : f32\n}', 'expected ",", got "y"'],
  ['struct A { x : f32‸; y : f32 }', 'expected ",", got ";"'],
  ['struct A { x : ‸, y : f32 }', 'expected a type, got ","'],
  ['struct A { x : f32,‸, y : f32 }', 'expected a name'],
  ['struct A { x : f32‸\nstruct B { a : A }', 'expected "}", got "struct"'],
  ['struct A { x : f32‸\nsequence<A> B;', 'expected "}"'],
  ['struct A‸\n x : f32\n}', 'expected "{" or ";"'],
  ['struct A { x : f32 } ‸}', 'expected a declaration, got "}"'],
  ['struct A { x : sequence<u8, 3 ‸}', 'expected ">"'],
  ['struct A { x : ‸# }', 'got "#"'],
  ['struct A { ‸größe : f32 }', 'only the letters A to Z'],
  ['struct A { x : string = ‸"open\n}', 'no closing "'],
  ['‸strcut A { x : f32 }\nalias B A;', 'Did you mean "struct"?'],
  ['‸typedef u8 A;\nalias B A;', 'expected a declaration, got "typedef"'],
  ['sequence<u8 ‸A;\nalias B A;', 'expected ">"'],
  ['sequence<u8> A‸\nalias B A;', 'expected ";"'],
  ['enum E ‸{ a, b }\nalias B E;', 'expected ":"'],
  ['enum E : u8 { a ‸b }', 'expected ","'],
  ['class A {\n var x : u8‸\n var y : u8;\n}', 'expected ";", got "var"'],
  ['class A {\n var x : u8 [static‸;\n var y : u8;\n}', 'expected "]"'],
  ['class A { var x : u8 [static ‸confirmed]; }', 'expected ","'],
  ['class A {\n fn f(a : u8‸;\n fn g();\n}', 'expected ")"'],
  ['class A { fn f() ‸: u8; fn g(); }', 'expected ";"'],
  ['class A { ‸x : u8; }', 'expected "var", "fn", "event" or "}"'],
  ['class A { ‸evnet e(); }', 'Did you mean "event"?'],
  ['class A {}\nclass B ‸extends A {}', 'expected ":"'],
  ['class A {}\nclass B : ‸A {}', 'expected "extends" or "implements"'],
  ['abstract ‸struct A;', 'expected "class"'],
  ['import ‸other.stl', 'expected text in quotes'],
  ['import ‸"main.st"', 'cannot find "main.st". Did you mean "main.stl"?'],
  ['import ‸"gone.stl"\nalias A gone.B;', 'cannot find "gone.stl"'],
  ['package ‸b;', 'only one package'],
  ['struct Point;\nalias A ‸Piont;', 'unknown type "Piont". Did you mean "Point"?'],
  ['alias A ‸double;', 'Did you mean "f64"?'],
  ['import "stl/sen/kernel/basic_types.stl"\nalias A ‸Buffer;', 'Did you mean "sen.kernel.Buffer"?'],
  ['alias A ‸Nope;\nstruct B { a : A = 1 }', 'unknown type'],
  ['struct A { x : ‸void }', 'only the result of a method'],
  ['class C {}\nstruct A { c : ‸C }', 'not a value type'],
  ['struct A;\nenum ‸A : u8 { a }', 'already declared at'],
  ['struct A { x : u8, ‸x : u8 }', 'the field "x" is declared twice'],
  ['struct A { x : u8 }\nstruct B : A { ‸x : u8 }', 'already inherited from a.A'],
  ['class A { fn f(); }\nclass B : extends A { fn ‸f(); }', 'already inherited from a.A'],
  ['class A { fn f(a : u8, ‸a : u8); }', 'the argument "a" is declared twice'],
  ['class A { fn f(a : u8 = ‸1); }', 'cannot have a default'],
  ['class A { event e() -> ‸u8; }', 'an event has no result'],
  ['class A { var x : u8 [‸writeable]; }', 'Did you mean "writable"?'],
  ['class A { fn f() [‸static]; }', 'a method has no attribute "static"'],
  ['class A { var x : u8 [‸tag]; }', 'needs a value'],
  ['class A { event e() [confirmed, ‸bestEffort]; }', 'only one transport'],
  ['class A { var x : u8 [static, ‸writable]; }', 'warning: "writable" replaces "static"'],
  ['class A {\n // @param ‸amuont x\n fn f(amount : u8); }', 'warning: "f" has no argument "amuont". Did you mean'],
  ['class A {} class B {} class C : extends A, extends ‸B {}', 'only one class'],
  ['interface I {} class C : extends ‸I {}', 'Use "implements"'],
  ['class A {} class C : implements ‸A {}', 'Use "extends"'],
  ['struct A : ‸u8 {}', 'expected a struct'],
  ['interface I { fn f(); } class C : implements I { fn ‸f() -> u8; }', 'differs from that of the interface a.I'],
  ['interface I { fn f(); } interface J { fn f(a : u8); } class ‸C : implements I implements J {}', 'two different'],
  ['class ‸A : extends B {} class B : extends A {}', 'derived from itself: A -> B -> A'],
  ['alias ‸A B; alias B A;', 'derived from itself'],
  ['struct ‸A { b : array<B, 2> } struct B { a : A }', 'contains itself: A -> B -> A'],
  ['struct ‸A { b : B } struct B : A {}', 'contains itself'],
  ['optional<A> ‸A;', 'an optional of itself'],
  ['variant ‸V { S } struct S { v : V }', 'can have no value'],
  ['variant V { u8, ‸u8 }', 'declared twice'],
  ['variant ‸V {}', 'at least one alternative'],
  ['enum ‸E : u8 {}', 'at least one enumerator'],
  ['enum E : ‸f32 { a }', 'an integer type'],
  ['enum E : u8 { a = ‸256, b }', 'from 0 to 255'],
  ['enum E : u8 { a = 255, ‸b }', 'from 0 to 255'],
  ['enum E : u8 { a, b = ‸0 }', 'already the number of "a"'],
  ['‸array<u8> A;', 'needs a length'],
  ['array<u8, ‸0> A;', 'from 1 to'],
  ['sequence<u8, ‸1.5> A;', 'whole number'],
  ['sequence<u8> A [‸fast];', 'warning: the unknown attribute "fast"'],
  ['quantity<‸string, m> Q;', 'a number type'],
  ['quantity<u16, ‸u16> Q;', 'warning: unknown unit "u16"'],
  ['quantity<u8, m> Q [max: ‸300];', 'does not fit in u8'],
  ['quantity<f32, m> Q [min: 2, max: ‸1];', '"min" is greater than "max"'],
  ['struct A { x : u8 = ‸256 }', 'bad default for "x"'],
  ['struct A { x : string = ‸word }', 'text needs quotes'],
  ['enum E : u8 { green } class A { var e : E = ‸gren; }', 'Did you mean "green"?'],
  ['quantity<f32, m> Q; struct A { q : Q = ‸"3 s" }', 'bad default for "q"'],
  ['struct A { x : sequence<u8> = ‸1 }', 'has no literals'],
];

const LAST = '\nstruct Last { x : Missing }';

test.for(MISTAKES)('%s', ([marked, message]) => {
  const lines = `package a;\n${marked.split('‸')[0]}`.split('\n');
  const source = `package a;\n${marked.replace('‸', '')}`;
  const problems = problemsOf(source);
  expect(problems).toEqual([expect.stringContaining(message)]);
  expect(problems[0]!.split(' ')[0]).toBe(`${lines.length}:${lines.at(-1)!.length + 1}`);
  // It hides no later mistake, but a type may well be in an import that was not found.
  if (!message.startsWith('cannot find'))
    expect(problemsOf(source + LAST).slice(1)).toEqual([expect.stringContaining('"Missing"')]);
});

test('a file needs a package, and a comment its end', () => {
  expect(problemsOf('struct A;')).toEqual([expect.stringMatching(/^1:8 a package must be named/)]);
  expect(problemsOf('package a; /* open')).toEqual(['1:12 this comment has no closing "*/"']);
});

test('an error leaves no specs, a warning all', () => {
  expect(compile('package a; struct A; alias B C;').specs).toEqual([]);
  expect(compile('package a; quantity<u16, u16> Q;').specs).toEqual([
    { kind: 'quantity', name: 'a.Q', storage: 'u16' },
  ]);
});

test('nesting ends at 64 levels', () => {
  const nested = (depth: number) => `package a; alias A ${'sequence<'.repeat(depth)}u8${'>'.repeat(depth)};`;
  expect(problemsOf(nested(64))).toEqual([]);
  for (const depth of [65, 20_000]) expect(problemsOf(nested(depth))).toEqual([expect.stringContaining('limit of 64')]);
  const chain = (count: number) =>
    `package a; struct S${count};${Array.from({ length: count }, (_, n) => `struct S${n} : S${n + 1} {}`).join('\n')}`;
  expect(problemsOf(chain(63))).toEqual([]);
  expect(problemsOf(chain(5000))[0]).toContain('limit of 64');
});
