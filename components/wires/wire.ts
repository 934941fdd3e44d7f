import { WireBase, type Connection, type WireState } from '../../gen/sen.components.wires.js';
import { SenError, type Api, type Cancel } from '../../runtime/index.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { messageOf } from '../../runtime/types/errors.js';
import { didYouMean } from '../../runtime/types/suggest.js';
import { adapterOf, type Adapter } from './adapter.js';
import { End, type Found } from './end.js';
import { partOf, type Part } from './value-path.js';

/** A wire whose ends are there and fit. */
interface Joint {
  readonly source: Found;
  readonly target: Found;
  /** Each takes the property's value or the event's arguments, and gives one value for the target. */
  readonly inputs: readonly Adapter[];
  /** Set if the target is a property. */
  readonly part: Part | undefined;
  /** What it has sent to that last. */
  last?: unknown;
}

/** One connection, and the object that shows its state. */
export class Wire extends WireBase {
  readonly #api: Api<unknown>;
  readonly #connection: Connection;
  readonly #all: readonly Wire[];
  readonly #ends: readonly [End, End];
  readonly #reported = new Set<string>();
  #joint: Joint | undefined;
  #stopListening: Cancel | undefined;

  constructor(api: Api<unknown>, name: string, connection: Connection, all: readonly Wire[]) {
    const { from, to, gain, offset, min, max } = connection;
    super(name, { from, to });
    if (!((min ?? -Infinity) <= (max ?? Infinity))) throw new SenError('invalid-argument', 'min must not be above max');
    if (!Number.isFinite((gain ?? 1) + (offset ?? 0)))
      throw new SenError('invalid-argument', 'gain and offset must be finite');
    const { inspector } = internalsOf(api);
    this.#api = api;
    this.#connection = connection;
    this.#all = all;
    this.#ends = [new End(inspector, 'from', from), new End(inspector, 'to', to)];
  }

  override registered(): void {
    this.#connect();
    for (const { list } of this.#ends)
      for (const on of ['onAdded', 'onRemoved'] as const) list[on](() => this.#connect());
  }

  #connect(): void {
    const [source, target] = this.#ends.map((end) => end.find());
    const before = this.#joint;
    if (
      before &&
      before.source.object.object === source?.object.object &&
      before.target.object.object === target?.object.object
    )
      return;
    this.#stopListening?.();
    this.#joint = undefined;
    if (!source || !target) return this.#show('waiting', `the object of ${source ? this.to : this.from} is not there`);
    try {
      this.#joint = join(source, target, this.#connection);
    } catch (error) {
      return this.#report('incompatible', messageOf(error));
    }
    this.#show('connected', '');
    this.#listen(this.#joint);
  }

  #listen(joint: Joint): void {
    const { object, property, event } = joint.source;
    const sendValue = (): void => this.#send(joint, property && object.get(property.name));
    this.#stopListening = this.#ends[0].list.observe({
      changed: (proxy, properties) =>
        void (proxy === object.object && property && properties.includes(property) && sendValue()),
      event: (proxy, emitted, args) => void (proxy === object.object && emitted === event && this.#send(joint, args)),
    });
    if (property) sendValue();
  }

  #send(joint: Joint, input: unknown): void {
    let sent: Promise<unknown> | undefined;
    try {
      sent = this.#pass(joint, input);
    } catch (error) {
      this.#report('failed', messageOf(error));
    }
    sent?.then(
      () => this.#joint === joint && this.nextState === 'failed' && this.#show('connected', ''),
      (error: SenError) =>
        this.#joint === joint &&
        !['object-removed', 'peer-lost'].includes(error.code) &&
        this.#report('failed', error.message),
    );
  }

  #pass(joint: Joint, input: unknown): Promise<unknown> | undefined {
    const { object, name } = joint.target;
    const values = joint.inputs.map((adapt) => adapt(input));
    if (values.includes(undefined)) return undefined;
    joint.last = values[0];
    const sent = joint.part ? object.set(name, this.#merged(joint)) : object.call(name, values);
    this.setNextCount(this.nextCount + 1n);
    return sent;
  }

  // The target shows a write only later, so each write to a part repeats those of the other wires to that property.
  #merged({ target, last }: Joint): unknown {
    if (target.steps.length === 0) return last;
    let whole = target.object.get(target.name);
    for (const wire of this.#all) {
      const { target: other, part, last } = wire.#joint ?? {};
      const isSame = other?.name === target.name && other.object.object.localName === target.object.object.localName;
      if (isSame && part && last !== undefined) whole = part.set(whole, last);
    }
    return whole;
  }

  #report(state: WireState, problem: string): void {
    // A refusal may quote its value, so it is logged only once.
    const key = state === 'failed' ? state : problem;
    if (!this.#reported.has(key))
      this.#api.log.warn(`the wire from ${this.from} to ${this.to} is ${state}: ${problem}`);
    this.#reported.add(key);
    this.#show(state, problem);
  }

  #show(state: WireState, problem: string): void {
    this.setNextState(state);
    this.setNextProblem(problem);
  }
}

function join(source: Found, target: Found, connection: Connection): Joint {
  const outputs = outputsOf(source);
  const { property, method, steps, object, name } = target;
  if (property ? property.access !== 'writable' : !method || steps.length > 0) {
    const names = [...object.type.properties.filter(({ access }) => access === 'writable'), ...object.type.methods].map(
      (one) => one.name,
    );
    throw new SenError(
      'not-found',
      `${object.type.name} has no writable property or method ${name}.${didYouMean(name, names)}`,
    );
  }
  const part = property && partOf(property.type, steps);
  const types = (part ? [part] : (method?.args ?? [])).map(({ type }) => type);
  if (types.length > 0 && types.length !== outputs.length) {
    const [given, taken] = [outputs.map(({ type }) => type), types].map((list) =>
      list.map((type) => type.name).join(', '),
    );
    throw new SenError('invalid-type', `(${given}) does not fit (${taken})`);
  }
  const inputs = types.map((type, at): Adapter => {
    const output = outputs[at] as Part;
    const adapt = adapterOf(output.type, type, connection);
    return (input) => {
      const value = output.get(input);
      return value === undefined ? undefined : adapt(value);
    };
  });
  return { source, target, inputs, part };
}

function outputsOf({ object, name, property, event, steps }: Found): Pick<Part, 'type' | 'get'>[] {
  if (property) return [partOf(property.type, steps)];
  if (!event) {
    const names = [...object.type.properties, ...object.type.events].map((one) => one.name);
    throw new SenError('not-found', `${object.type.name} has no property or event ${name}.${didYouMean(name, names)}`);
  }
  const byName = (args: unknown): unknown =>
    Object.fromEntries(event.args.map(({ name }, at) => [name, (args as unknown[])[at]]));
  return (steps.length > 0 ? [steps] : event.args.map(({ name }) => [name])).map((path) => {
    const part = partOf({ kind: 'struct', name: `the event ${name}`, fields: event.args }, path);
    return { type: part.type, get: (args) => part.get(byName(args)) };
  });
}
