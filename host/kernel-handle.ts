import type { ClientParticipant } from '../runtime/client/client-participant.js';
import type { Kernel } from '../runtime/kernel/kernel.js';
import type { ClassDescriptor, DurationInput, ObjectList, SenObject, UntypedObject } from '../runtime/object/api.js';
import { SenError } from '../runtime/types/errors.js';
import { parseDuration } from '../runtime/types/time-text.js';

/** A kernel that runs in this process. */
export interface KernelHandle {
  /** The kernel's time, in nanoseconds since 1970. */
  readonly time: bigint;
  /** Resolves with the exit code when the kernel has stopped, whoever stopped it. */
  readonly stopped: Promise<number>;
  /** Resolves to the live list of a `SELECT`, once the objects already there have arrived. It sees `local` too. */
  query<T extends SenObject = UntypedObject>(text: string): Promise<ObjectList<T>>;
  /** The same as `query`, for a generated class. */
  select<T extends SenObject>(type: ClassDescriptor<T>, bus: string, where?: string): Promise<ObjectList<T>>;
  /** Runs all cycles that are due within this time. The run mode must be `virtualTime`. */
  advance(duration: DurationInput): Promise<void>;
  /** Stops the components, and resolves like `stopped`. */
  stop(code?: number): Promise<number>;
}

/** The public face of a kernel that has started. */
export class RunningKernel implements KernelHandle {
  readonly stopped: Promise<number>;
  readonly #kernel: Kernel;
  #client: ClientParticipant | undefined;
  #exitCode: number | undefined;

  constructor(kernel: Kernel) {
    this.#kernel = kernel;
    this.stopped = kernel.stopped.then((code) => (this.#exitCode = code));
  }

  get time(): bigint {
    return this.#kernel.time;
  }

  async query<T extends SenObject = UntypedObject>(text: string): Promise<ObjectList<T>> {
    return await this.#reader().query<T>(text);
  }

  async select<T extends SenObject>(type: ClassDescriptor<T>, bus: string, where?: string): Promise<ObjectList<T>> {
    return await this.#reader().select(type, bus, where);
  }

  async advance(duration: DurationInput): Promise<void> {
    this.#refuseIfStopped();
    await this.#kernel.advance(parseDuration(duration));
  }

  stop(code?: number): Promise<number> {
    void this.#kernel.stop(code);
    return this.stopped;
  }

  #reader(): ClientParticipant {
    this.#refuseIfStopped();
    return (this.#client ??= this.#kernel.openClient());
  }

  #refuseIfStopped(): void {
    if (this.#exitCode === undefined) return;
    throw new SenError('invalid-state', `the kernel has stopped, with exit code ${this.#exitCode}`);
  }
}
