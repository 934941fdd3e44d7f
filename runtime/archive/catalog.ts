import type { ClassType, Type } from '../types/descriptors.js';
import type { ChunkDescription, ChunkPlace } from './chunk-description.js';
import { readClassDefinition } from './class-definition.js';
import type { ArchivedObject } from './entries.js';

/** What the descriptions of a recording's chunks add up to. */
export class Catalog {
  readonly chunks: ChunkPlace[] = [];
  readonly objects: ArchivedObject[] = [];
  /** By name. Of two versions, it has the first. */
  readonly types = new Map<string, Type>();
  readonly #classes = new Map<number, ClassType>();
  /** Keyed by number, as damage may leave gaps. */
  readonly #byNumber: Record<number, ArchivedObject | undefined> = [];

  /** Takes the next description, and ignores one that it has had. */
  add({ place, definitions }: ChunkDescription): void {
    if (place.start < (this.chunks.at(-1)?.end ?? 0)) return;
    this.chunks.push(place);
    definitions.classes.forEach((definition, index) => {
      const { type, types } = readClassDefinition(definition);
      this.#classes.set(definitions.firstClass + index, type);
      for (const [name, used] of types) if (!this.types.has(name)) this.types.set(name, used);
    });
    definitions.objects.forEach(({ classNumber, id, bus, name }, index) => {
      const type = this.#classes.get(classNumber);
      const number = definitions.firstObject + index;
      if (type) this.objects.push((this.#byNumber[number] = { number, id, name, bus, type }));
    });
  }

  object(number: number): ArchivedObject | undefined {
    return this.#byNumber[number];
  }
}
