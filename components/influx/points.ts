import type { MergedSink, Tapped } from '../../runtime/bus/merging-tap.js';
import type { Api } from '../../runtime/object/api.js';
import type { ArgumentList } from '../../runtime/object/argument-list.js';
import type { Replica } from '../../runtime/object/replica.js';
import type { StoredSlot } from '../../runtime/object/runtime-class.js';
import { ByteReader } from '../../runtime/types/byte-reader.js';
import type { ClassEvent } from '../../runtime/types/descriptors.js';
import { addFields, lineOf } from './line-protocol.js';

/** Makes a line of each thing that happens to an object. */
export class Points implements MergedSink {
  readonly #api: Api<unknown>;
  readonly #send: (line: string) => void;
  #commitTime: bigint | undefined;

  constructor(api: Api<unknown>, send: (line: string) => void) {
    this.#api = api;
    this.#send = send;
  }

  nextCommit(time: bigint | undefined): void {
    this.#commitTime = time;
  }

  create({ replica }: Tapped): void {
    const fields: string[] = [];
    for (const slot of replica.class.slots) {
      addFields(fields, slot.property.name, slot.property.type, valueOf(replica, slot));
    }
    this.#point(replica, 'created', 'creation', fields);
  }

  change({ replica }: Tapped, mask: Int32Array): void {
    for (let word = 0; word < replica.class.maskWords; word++) {
      for (let bits = mask[word] as number; bits !== 0; bits &= bits - 1) {
        const slot = replica.class.lowestSlot(word, bits) as StoredSlot;
        const fields: string[] = [];
        addFields(fields, 'value', slot.property.type, valueOf(replica, slot));
        this.#point(replica, slot.property.name, 'property_change', fields);
      }
    }
  }

  copyChange(object: Tapped, mask: Int32Array): void {
    this.change(object, mask);
  }

  copyEvent({ replica }: Tapped, event: number, frame: ByteReader, start: number): void {
    const { name, args } = replica.class.type.events[event] as ClassEvent;
    const values = (replica.class.events[event] as ArgumentList).read(new ByteReader(frame.bytes.subarray(start)));
    const fields: string[] = [];
    args.forEach((arg, at) => addFields(fields, arg.name, arg.type, values[at]));
    this.#point(replica, name, 'event', fields);
  }

  delete({ replica }: Tapped): void {
    this.#point(replica, 'deleted', 'deletion', []);
  }

  #point(replica: Replica, member: string, payloadType: string, fields: readonly string[]): void {
    const tags = { object: replica.name, payload_type: payloadType };
    this.#send(lineOf(`${replica.class.type.name}.${member}`, tags, fields, this.#commitTime ?? this.#api.time));
  }
}

function valueOf({ view, offset: row, held }: Replica, { fixed, offset }: StoredSlot): unknown {
  return fixed ? fixed.read(view, row + offset) : held[offset]?.value;
}
