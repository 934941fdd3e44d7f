import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Message } from '../../../runtime/protocol/messages.js';
import { concatBytes } from '../../../runtime/types/byte-writer.js';
import { clientInMemory, linkInMemory } from '../../support/memory-link.js';

function linked() {
  const { links, toB } = linkInMemory(clientInMemory('kernel', 'a').router, clientInMemory('kernel', 'b').router);
  const heard = [];
  links[1].onClockMessage = (_tag, reader) => heard.push(Buffer.from(reader.raw(reader.remaining)));
  toB.deliver();
  return { wire: links[0].wire, far: links[1], toB, heard };
}

const MARK = Uint8Array.of(Message.mark);

test('small messages that are gathered leave as one, also when the link closes first', () => {
  const { wire, toB, heard } = linked();
  wire.gather();
  for (const byte of [1, 2, 3]) wire.send(MARK, Uint8Array.of(byte));
  expect(toB.queue).toEqual([]);
  wire.close('done');
  expect(toB.queue).toEqual([expect.any(Uint8Array), 'done']);
  toB.deliver();
  expect(heard.map(([byte]) => byte)).toEqual([1, 2, 3]);
});

test('messages of any size keep their order and their bytes, gathered or not', () => {
  const action = fc.constantFrom('gather', 'flush', 0, 1, 127, 9000, 16_383, 16_384, 2_100_000);
  const property = fc.property(fc.array(action, { maxLength: 12 }), (actions) => {
    const { wire, far, toB, heard } = linked();
    const sent = [];
    for (const item of [...actions, 'flush']) {
      if (typeof item === 'string') wire[item]();
      else wire.send(MARK, (sent[sent.length] = Buffer.alloc(item, sent.length)));
    }
    wire.close('done');
    toB.deliver();
    expect(heard.map((bytes, index) => bytes.equals(sent[index]))).toEqual(sent.map(() => true));
    expect(far.wire.isClosed).toBe(true);
  });
  fc.assert(property, { seed: 5, numRuns: 50 });
});

test.each([
  [[9, Message.mark], /expected 9 more bytes/],
  [[0], /expected 1 more bytes/],
  [[1, Message.batch], /unknown message 16/],
])('a batch of %j closes the link with a reason', async (bytes, reason) => {
  const { wire, far, toB } = linked();
  wire.send(concatBytes([Uint8Array.of(Message.batch), Uint8Array.from(bytes)]));
  toB.deliver();
  expect(await far.closed).toMatch(reason);
  wire.close('done');
});
