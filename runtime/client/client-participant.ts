import type { Hub } from '../bus/hub.js';
import type { Inspector } from '../bus/inspection.js';
import { Participant } from '../bus/participant.js';
import { inspectorOf, openQuery, openSelect } from '../bus/queries.js';
import type { QueryList } from '../bus/query-list.js';
import type { ClassDescriptor, Log, ObjectList, SenObject, UntypedObject } from '../object/api.js';
import { SenError } from '../types/errors.js';
import { LONGEST_TIMER_MS } from '../types/limits.js';

const NAME = 'client';

/** A reader and caller with no cycle: it applies each commit as it arrives, and sends each call at once. */
export class ClientParticipant {
  readonly inspector: Inspector;
  readonly #participant: Participant;
  #awake = false;
  #closed = false;

  constructor(hub: Hub, log: Log) {
    this.#participant = new Participant(
      hub,
      { name: NAME, publishes: false, stepped: false },
      { log, now, drainIn: (delay) => this.#drainAt(now() + delay), wake: () => this.#wake() },
    );
    this.inspector = inspectorOf(this.#participant);
  }

  async query<T extends SenObject = UntypedObject>(text: string): Promise<ObjectList<T>> {
    return await this.#whenReady<T>(() => openQuery(this.#participant, NAME, text));
  }

  async select<T extends SenObject>(type: ClassDescriptor<T>, bus: string, where?: string): Promise<ObjectList<T>> {
    return await this.#whenReady<T>(() => openSelect(this.#participant, NAME, type, bus, where));
  }

  close(): void {
    this.#closed = true;
    this.#participant.close('the client was closed');
    this.#wake();
  }

  async #whenReady<T extends SenObject>(open: () => QueryList): Promise<ObjectList<T>> {
    if (this.#closed) throw new SenError('invalid-state', 'the client is closed');
    const list = open();
    await list.ready;
    if (!list.refusal) return list as ObjectList<SenObject> as ObjectList<T>;
    list.close();
    throw list.refusal;
  }

  #wake(): void {
    if (this.#awake) return;
    this.#awake = true;
    void Promise.resolve().then(() => {
      this.#awake = false;
      this.#participant.drainEach();
      this.#participant.commit(0n);
    });
  }

  // A timer may fire a little early.
  #drainAt(deadline: bigint): () => void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const check = (): void => {
      const leftMs = Number(deadline - now()) / 1e6;
      if (leftMs > 0) timer = setTimeout(check, Math.min(Math.ceil(leftMs), LONGEST_TIMER_MS));
      else this.#wake();
    };
    check();
    return () => clearTimeout(timer);
  }
}

function now(): bigint {
  return BigInt(Math.round(performance.now() * 1e6));
}
