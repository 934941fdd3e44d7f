import type { Callable } from '../object/runtime-class.js';
import { isThenable } from '../object/user-code.js';
import { ByteReader } from '../types/byte-reader.js';
import { ByteWriter } from '../types/byte-writer.js';
import type { Method } from '../types/descriptors.js';
import { messageOf, SenError } from '../types/errors.js';
import { memberNames } from '../types/member-names.js';
import type { CallOwner } from './caller.js';
import { isLocalBus, type Contact } from './contact.js';
import type { Publication, Publisher } from './publisher.js';
import { Record } from './records.js';

interface IncomingCall {
  readonly from: Contact;
  readonly id: number;
  readonly target: Publication;
  readonly callable: Callable;
}

/** Runs the calls that others make to one component's objects, and answers each once. */
export class Callee {
  readonly #self: Contact;
  readonly #owner: CallOwner;
  readonly #publisher: Publisher;
  /** Calls whose method returned a promise. */
  readonly #deferred = new Set<IncomingCall>();
  readonly #result = new ByteWriter();

  constructor(self: Contact, owner: CallOwner, publisher: Publisher) {
    this.#self = self;
    this.#owner = owner;
    this.#publisher = publisher;
  }

  readCall(from: Contact, reader: ByteReader): void {
    const id = reader.varint();
    const target = this.#publisher.find(reader.varint(), reader.varint());
    const index = reader.varint();
    const bytes = reader.block();
    if (!target?.channels.some(({ bus }) => from.route.seesLocal || !isLocalBus(bus))) {
      return this.#refuse({ from, id }, new SenError('object-removed', 'the object has been removed'));
    }
    const callable = target.state.class.callables[index] ?? reader.fail('no such method');
    const { maxValueBytes } = this.#owner;
    if (bytes.length > maxValueBytes * ('args' in callable.member ? callable.member.args.length : 1)) {
      const problem = `${callable.name}: an argument is larger than maxValueBytes (${maxValueBytes})`;
      return this.#refuse({ from, id }, new SenError('limit-exceeded', problem));
    }
    const args = callable.args.readChecked(new ByteReader(bytes));
    this.#owner.later(() => this.#run({ from, id, target, callable }, args));
  }

  /** Fails the deferred calls of objects that are gone. Their own answers are ignored when they come. */
  abandonRemoved(): void {
    for (const call of this.#deferred) {
      if (!call.target.released) continue;
      this.#deferred.delete(call);
      this.#refuse(call, removedError(call));
    }
  }

  #run(call: IncomingCall, args: unknown[]): void {
    try {
      if (call.target.released) throw removedError(call);
      const { member } = call.callable;
      const result = 'args' in member ? this.#invoke(call, member, args) : set(call, args[0]);
      if (isThenable(result)) this.#defer(call, result);
      else this.#answer(call, result);
    } catch (error) {
      this.#fail(call, error);
    }
  }

  #invoke({ from, target, callable }: IncomingCall, method: Method, args: unknown[]): unknown {
    const { object, state } = target;
    if (method.local && from !== this.#self) {
      throw new SenError('not-allowed', `${state.name}.${method.name} is local: only its own component may call it`);
    }
    const name = memberNames(state.class.type).methods[callable.index]?.impl as string;
    const implementation: unknown = Reflect.get(object, name);
    if (typeof implementation === 'function') return Reflect.apply(implementation, object, args);
    throw new SenError('not-implemented', `${state.name} (${state.class.type.name}) does not implement ${name}`);
  }

  #defer(call: IncomingCall, result: PromiseLike<unknown>): void {
    this.#owner.userCode.awaiting = true;
    this.#deferred.add(call);
    result.then(
      (value) => this.#deferred.delete(call) && this.#answer(call, value),
      (error: unknown) => this.#deferred.delete(call) && this.#fail(call, error),
    );
  }

  #answer(call: IncomingCall, value: unknown): void {
    this.#result.length = 0;
    try {
      call.callable.result.write(this.#result, [value], this.#owner.maxValueBytes);
    } catch (error) {
      return this.#fail(call, error);
    }
    const out = this.#owner.outbox(call.from);
    out?.u8(Record.result);
    out?.varint(call.id);
    out?.block(this.#result.written());
  }

  // A `SenError` is an answer that the caller can act on, but for a bad value, which is the method's own fault.
  #fail(call: IncomingCall, error: unknown): void {
    if (error instanceof SenError && !CALLER_SIDE_CODES.includes(error.code)) return this.#refuse(call, error);
    this.#owner.userCode.report(`${call.target.state.name}.${call.callable.name}`, error);
    this.#refuse(call, new SenError('call-failed', messageOf(error)));
  }

  #refuse({ from, id }: Pick<IncomingCall, 'from' | 'id'>, { code, message }: SenError): void {
    const out = this.#owner.outbox(from);
    out?.u8(Record.failure);
    out?.varint(id);
    out?.string(code);
    out?.string(message);
  }
}

/** Passed on as they are, these would tell the caller that its own call had that fate. */
const CALLER_SIDE_CODES: readonly string[] = ['invalid-value', 'peer-lost', 'timeout'];

function set({ target, callable }: IncomingCall, value: unknown): void {
  const { object, state } = target;
  const index = callable.index - state.class.type.methods.length;
  const slot = state.class.slots[index];
  const place = `${state.name}.${callable.name}`;
  if (slot?.property.access !== 'writable') throw new SenError('not-allowed', `${place} is not writable`);
  const accept: unknown = Reflect.get(object, memberNames(state.class.type).properties[index]?.accept as string);
  if (typeof accept === 'function' && !Reflect.apply(accept, object, [value])) {
    throw new SenError('vetoed', `${place}: the object did not accept that value`);
  }
  state.stage(slot, value);
}

function removedError({ target }: IncomingCall): SenError {
  return new SenError('object-removed', `${target.state.name} has been removed`);
}
