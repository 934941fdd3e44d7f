import type { Readable } from 'node:stream';

/** The lines of a script, each as soon as it is whole. It may be UTF-8, UTF-16 or Latin-1, with any line ending. */
export async function* scriptLines(input: Readable): AsyncGenerator<string, void> {
  let head = Buffer.alloc(0);
  let decoder: Decoder | undefined;
  let pending = '';
  let afterReturn = false;
  for await (const chunk of input as AsyncIterable<Buffer | string>) {
    let bytes = Buffer.from(chunk);
    if (!decoder) {
      bytes = head = Buffer.concat([head, bytes]);
      if (head.length < 2) continue;
      decoder = decoderFor(head);
    }
    const text = decoder.chunk(bytes);
    const lines = (afterReturn && text.startsWith('\n') ? text.slice(1) : text).split(/\r\n|\r|\n/);
    if (text !== '') afterReturn = text.endsWith('\r');
    lines[0] = pending + lines[0];
    pending = lines.pop() ?? '';
    for (const line of lines) yield decoder.line(line);
  }
  const last = decoder ? decoder.line(pending) : head.toString().trim();
  if (last !== '') yield last;
}

/** Decodes in two steps, since whether bytes are UTF-8 can only be told from a whole line. */
interface Decoder {
  chunk(bytes: Buffer): string;
  line(text: string): string;
}

function decoderFor([first, second]: Buffer): Decoder {
  const little = (first === 0xff && second === 0xfe) || second === 0;
  if (little || (first === 0xfe && second === 0xff) || first === 0) {
    const wide = new TextDecoder(little ? 'utf-16le' : 'utf-16be');
    return { chunk: (bytes) => wide.decode(bytes, { stream: true }), line: (text) => text };
  }
  const utf8 = new TextDecoder('utf-8', { fatal: true });
  return {
    chunk: (bytes) => bytes.toString('latin1'),
    line(text) {
      const bytes = Buffer.from(text, 'latin1');
      try {
        return utf8.decode(bytes);
      } catch {
        return new TextDecoder('windows-1252').decode(bytes, { stream: true });
      }
    },
  };
}
