import { createHash } from 'node:crypto';

/** The first bytes of every weather server's `serviceId`. */
const MARK = Buffer.from('SenW');

/** Makes a server's UUIDs. They come from its name and a count, so a run in virtual time can be repeated. */
export class Identifiers {
  readonly service: Uint8Array;
  #count = 0;

  constructor(serverName: string) {
    const bytes = Buffer.concat([
      MARK,
      createHash('sha256').update(serverName).digest().subarray(0, 8),
      Buffer.alloc(4),
    ]);
    // The version (8, a layout of one's own) and the variant of RFC 9562.
    bytes[6] = 0x80 | (bytes.readUint8(6) & 0x0f);
    bytes[8] = 0x80 | (bytes.readUint8(8) & 0x3f);
    this.service = Uint8Array.from(bytes);
  }

  next(): Uint8Array {
    const id = this.service.slice();
    new DataView(id.buffer).setUint32(12, ++this.#count);
    return id;
  }
}

/** Whether a `serviceId` is that of this weather server or of another like it. */
export function isWeatherServer(serviceId: unknown): boolean {
  return serviceId instanceof Uint8Array && MARK.equals(serviceId.subarray(0, MARK.length));
}
