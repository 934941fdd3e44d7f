import type { Writable } from 'node:stream';
import { McapWriter } from '@mcap/core';
import { compress } from '../../runtime/archive/compress.js';
import type { ClassEvent, ClassType } from '../../runtime/types/descriptors.js';
import { SenError } from '../../runtime/types/errors.js';
import { stringifyJson } from '../../runtime/types/json-text.js';
import { writeTo, type Exporter } from './output.js';
import { objectForm, type PlotForm } from './plot-form.js';
import type { ExportRecord } from './select-records.js';

/** MCAP numbers its channels in 16 bits. */
const MOST_TOPICS = 65_535;

interface Kind extends PlotForm {
  readonly schemaId: number;
  readonly channels: Map<string, number>;
}

/** JSON messages with their JSON Schema: a topic for the state of each object, and one for each of its events. */
export class McapExporter implements Exporter {
  readonly #writer: McapWriter;
  readonly #started: Promise<void>;
  readonly #kinds = new Map<ClassType | ClassEvent, Kind>();
  #topicCount = 0;

  constructor(stream: Writable) {
    let position = 0n;
    const write = (bytes: Uint8Array): Promise<void> => {
      position += BigInt(bytes.length);
      return writeTo(stream, bytes.slice()); // The library reuses its buffer.
    };
    this.#writer = new McapWriter({
      writable: { write, position: () => position },
      compressChunk: (records) => ({ compression: 'lz4', compressedData: compress(records) }),
    });
    this.#started = this.#writer.start({ profile: '', library: 'sen-ts' });
  }

  async add({ kind, time, commitTime, object, state, event, args }: ExportRecord): Promise<void> {
    await this.#started;
    if (kind === 'deletion') return;
    const { type, bus, name } = object;
    const form = this.#kinds.get(event ?? type) ?? (await this.#define(type, event));
    const topic = `/${bus}/${name}${event ? `/${event.name}` : ''}`;
    const value = event ? Object.fromEntries(event.args.map(({ name }, at) => [name, args?.[at]])) : state;
    await this.#writer.addMessage({
      channelId: form.channels.get(topic) ?? (await this.#openChannel(form, topic)),
      sequence: 0,
      logTime: time < 0n ? 0n : time,
      publishTime: commitTime < 0n ? 0n : commitTime,
      data: Buffer.from(stringifyJson(form.convert(value))),
    });
  }

  async end(): Promise<void> {
    await this.#started;
    await this.#writer.end();
  }

  async #define(type: ClassType, event: ClassEvent | undefined): Promise<Kind> {
    const form = objectForm(event?.args ?? type.properties);
    const name = event ? `${type.name}.${event.name}` : type.name;
    const data = Buffer.from(JSON.stringify({ title: name, description: (event ?? type).doc, ...form.schema }));
    const schemaId = await this.#writer.registerSchema({ name, encoding: 'jsonschema', data });
    const kind = { ...form, schemaId, channels: new Map<string, number>() };
    this.#kinds.set(event ?? type, kind);
    return kind;
  }

  async #openChannel({ schemaId, channels }: Kind, topic: string): Promise<number> {
    if (++this.#topicCount > MOST_TOPICS) {
      throw new SenError('limit-exceeded', `MCAP holds ${MOST_TOPICS} topics at most. Export fewer with --query`);
    }
    const id = await this.#writer.registerChannel({ schemaId, topic, messageEncoding: 'json', metadata: new Map() });
    channels.set(topic, id);
    return id;
  }
}
