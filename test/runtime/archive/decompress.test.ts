import fc from 'fast-check';
import { compressFrameSync } from 'lz4-napi';
import { expect, test } from 'vitest';
import { decompress } from '../../../runtime/archive/decompress.js';

/** Pieces that repeat, so that there are literals and matches of all lengths and distances. */
const contents = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 300, size: 'large' }), fc.nat(9), fc.nat(700)))
  .map((pieces) =>
    Buffer.concat(
      pieces.flatMap(([bytes, period, length]) => [bytes, Buffer.alloc(length, bytes.subarray(0, period + 1))]),
    ),
  );

test("it undoes the library's frames, with any checksums", () => {
  const options = fc.record({ contentChecksum: fc.boolean(), blockChecksums: fc.boolean() });
  const property = fc.property(contents, options, (content, checksums) =>
    content.equals(decompress(compressFrameSync(content, checksums), content.length)),
  );
  fc.assert(property, { seed: 5, numRuns: 300 });
});

test('a frame of several blocks is joined, and one of another size is refused', () => {
  const content = Buffer.alloc(9_000_000, 'seven b');
  const frame = compressFrameSync(content);
  expect(content.equals(decompress(frame, content.length))).toBe(true);
  expect(() => decompress(frame, content.length + 1)).toThrow('expected 9000001 bytes in the frame, found 9000000');
  expect(() => decompress(frame, 2 ** 40)).toThrow('expected an LZ4 frame');
});
