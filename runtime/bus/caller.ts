import type { CallOptions } from '../object/api.js';
import type { Replica } from '../object/replica.js';
import type { Callable } from '../object/runtime-class.js';
import type { UserCode } from '../object/user-code.js';
import { ByteReader } from '../types/byte-reader.js';
import { ByteWriter } from '../types/byte-writer.js';
import { messageOf, SenError, type ErrorCode } from '../types/errors.js';
import { formatDuration, parseDuration } from '../types/time-text.js';
import type { Contact, Loss } from './contact.js';
import { Record } from './records.js';

/** The participant that makes and answers calls. */
export interface CallOwner {
  readonly userCode: UserCode;
  readonly maxValueBytes: number;
  /** Runs in the first drain by which this many nanoseconds of its clock have passed. */
  after(delay: bigint, run: () => void): () => void;
  /** Runs in the present drain after its changes are applied, or else in the next. */
  later(notify: () => void): void;
  /** Where records for a contact wait for the next commit, unless that contact is gone. */
  outbox(contact: Contact): ByteWriter | undefined;
}

interface PendingCall {
  readonly contact: Contact;
  readonly replica: Replica;
  readonly callable: Callable;
  readonly promise: CallPromise;
  cancelTimer?: () => void;
}

/** A promise that knows whether anyone has asked for its outcome. */
class CallPromise extends Promise<unknown> {
  declare succeed: (value: unknown) => void;
  declare fail: (error: unknown) => void;
  observed = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  static create(): CallPromise {
    let succeed!: CallPromise['succeed'];
    let fail!: CallPromise['fail'];
    const promise = new CallPromise((resolve, reject) => {
      succeed = resolve;
      fail = reject;
    });
    promise.succeed = succeed;
    promise.fail = fail;
    return promise;
  }

  override then<A = unknown, B = never>(
    onResult?: ((value: unknown) => A | PromiseLike<A>) | null,
    onFailure?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.observed = true;
    return super.then(onResult, onFailure);
  }
}

/** The calls that one participant has made. Each settles once, in one of its drains. */
export class Caller {
  /** Set once its owner drains no more. A call is then still sent, and fails at once so that nobody waits for ever. */
  hearsNoAnswers = false;
  readonly #owner: CallOwner;
  readonly #pending = new Map<number, PendingCall>();
  readonly #args = new ByteWriter();
  #lastId = 0;

  constructor(owner: CallOwner) {
    this.#owner = owner;
  }

  call(
    contact: Contact,
    replica: Replica,
    callable: Callable,
    args: readonly unknown[],
    options?: CallOptions,
  ): Promise<unknown> {
    const call: PendingCall = { contact, replica, callable, promise: CallPromise.create() };
    try {
      this.#send(call, args, options);
    } catch (error) {
      this.#fail(call, error);
    }
    if (this.hearsNoAnswers) {
      void Promise.prototype.then.call(call.promise, undefined, () => {});
      call.promise.fail(new SenError('peer-lost', `${nameOf(call)} can get no answer: virtual time has ended`));
    }
    return call.promise;
  }

  readResult(from: Contact, reader: ByteReader): void {
    const id = reader.varint();
    const result = new ByteReader(reader.block());
    const call = this.#pending.get(id);
    if (call?.contact !== from) return; // It has timed out.
    const [value] = call.callable.result.readChecked(result);
    this.#take(id, call);
    this.#owner.later(() => {
      this.#owner.userCode.awaiting = true;
      call.promise.succeed(value);
    });
  }

  readFailure(from: Contact, reader: ByteReader): void {
    const id = reader.varint();
    const error = new SenError(reader.string() as ErrorCode, reader.string());
    const call = this.#pending.get(id);
    if (call?.contact === from) this.#fail(this.#take(id, call), error);
  }

  /** Fails the calls to a contact that is gone, or with no contact, all of them. */
  lose(contact: Contact | undefined, { code, reason }: Loss): void {
    for (const [id, call] of this.#pending) {
      if (contact && call.contact !== contact) continue;
      this.#fail(this.#take(id, call), new SenError(code, `${nameOf(call)} got no answer: ${reason}`));
    }
  }

  #send(call: PendingCall, args: readonly unknown[], options: CallOptions | undefined): void {
    const { contact, replica, callable } = call;
    this.#args.length = 0;
    callable.args.write(this.#args, args, this.#owner.maxValueBytes);
    const timeout = options?.timeout === undefined ? undefined : parseDuration(options.timeout);
    const out = this.#owner.outbox(contact);
    if (!out && replica.withdrawn) throw new SenError('object-removed', `${replica.name} has been removed`);
    if (!out) throw new SenError('peer-lost', `${nameOf(call)} was not sent: its publisher is out of reach`);
    const id = ++this.#lastId;
    out.u8(Record.call);
    for (const number of [id, replica.handle, replica.serial, callable.index]) out.varint(number);
    out.block(this.#args.written());
    this.#pending.set(id, call);
    if (timeout === undefined) return;
    call.cancelTimer = this.#owner.after(timeout, () => {
      const problem = `${nameOf(call)} got no answer within ${formatDuration(timeout)}`;
      this.#fail(this.#take(id, call), new SenError('timeout', problem));
    });
  }

  #take(id: number, call: PendingCall): PendingCall {
    this.#pending.delete(id);
    call.cancelTimer?.();
    return call;
  }

  #fail(call: PendingCall, error: unknown): void {
    const { promise } = call;
    const { userCode } = this.#owner;
    this.#owner.later(() => {
      userCode.awaiting = true;
      void Promise.prototype.then.call(promise, undefined, () => {
        if (!promise.observed)
          userCode.warn(`a call to ${nameOf(call)} that nobody awaits failed: ${messageOf(error)}`);
      });
      promise.fail(error);
    });
  }
}

function nameOf({ replica, callable }: PendingCall): string {
  return `${replica.origin.bus}.${replica.name}.${callable.name}`;
}
