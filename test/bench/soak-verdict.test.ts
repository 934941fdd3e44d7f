import { expect, test } from 'vitest';
import { handlesLeft, heapsOf } from '../../bench/soak/verdict.js';

test('the warm-up and a single spike do not count as growth, and a steady rise does', () => {
  const heaps = (bytes) => heapsOf(bytes.map((bytes) => ({ bytes, handles: {} })));
  expect(heaps([1, 2, 3, 5, 5, 5, 5, 90, 5])).toEqual({ middle: 5, last: 5 });
  expect(heaps([1, 2, 3, 4, 5, 6, 7, 8, 9])).toEqual({ middle: 5, last: 8 });
});

test('a handle that has closed does not make up for one of another kind', () => {
  const first = { bytes: 0, handles: { Timeout: 2, PipeWrap: 1 } };
  expect(handlesLeft(first, { bytes: 0, handles: { Timeout: 2, TCPSocketWrap: 1 } })).toEqual(['1 TCPSocketWrap']);
});
