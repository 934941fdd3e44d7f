import type { DoubleBuffer, MainModule, MjData, MjModel } from '@mujoco/mujoco';
import type { Contact, Direction, Quaternion } from '../../gen/sen.components.mujoco.js';

/** The kinds of element that have names. */
export type Kind = 'BODY' | 'JOINT' | 'SENSOR' | 'ACTUATOR';

/** One of the arrays of a model or its data. The library has no types for them. */
export function numbers(array: unknown): Float64Array {
  return array as Float64Array;
}

/** One number of such an array. */
export function numberAt(array: unknown, index: number): number {
  return numbers(array)[index] as number;
}

/** The vector with that index. */
export function vectorAt(array: unknown, index: number): Direction {
  return { x: numberAt(array, 3 * index), y: numberAt(array, 3 * index + 1), z: numberAt(array, 3 * index + 2) };
}

/** The quaternion with that index. */
export function quaternionAt(array: unknown, index: number): Quaternion {
  const [w = 1, x = 0, y = 0, z = 0] = numbers(array).subarray(4 * index, 4 * index + 4);
  return { w, x, y, z };
}

/** A model and its state, in MuJoCo's memory. That memory may move, so no array of it is kept. */
export class Simulation {
  readonly model: MjModel;
  readonly data: MjData;
  readonly timestep: number;
  /** By index. */
  readonly bodyNames: readonly string[];
  stepCount = 0;
  readonly #mujoco: MainModule;
  readonly #six: DoubleBuffer;

  constructor(mujoco: MainModule, model: MjModel) {
    this.#mujoco = mujoco;
    this.model = model;
    this.data = new mujoco.MjData(model);
    this.timestep = model.opt.timestep;
    this.#six = new mujoco.DoubleBuffer(6);
    this.bodyNames = Array.from({ length: model.nbody }, (_, id) => this.nameOf('BODY', id) ?? `body.${id}`);
    this.reset();
  }

  /** With underscores for its spaces. */
  nameOf(kind: Kind, id: number): string | undefined {
    const type = this.#mujoco.mjtObj[`mjOBJ_${kind}`].value;
    const name = this.#mujoco.mj_id2name(this.model, type, id);
    // For an element with no name, the library gives whatever lies at address 0.
    return name !== '' && this.#mujoco.mj_name2id(this.model, type, name) === id
      ? name.replaceAll(' ', '_')
      : undefined;
  }

  reset(): void {
    this.#mujoco.mj_resetData(this.model, this.data);
    this.#mujoco.mj_forward(this.model, this.data);
    this.stepCount = 0;
  }

  /** Takes steps, and tells whether they were stable. MuJoCo resets a simulation that is not. */
  step(count: number): boolean {
    const { model, data } = this;
    const expected = data.time + count * this.timestep;
    for (let step = 0; step < count; step++) this.#mujoco.mj_step(model, data);
    // A step leaves positions, sensors and contacts as they were before it.
    this.#mujoco.mj_forward(model, data);
    this.stepCount += count;
    return data.time > expected - this.timestep / 2;
  }

  velocityOf(body: number): { angular: Direction; linear: Direction } {
    this.#mujoco.mj_objectVelocity(this.model, this.data, this.#mujoco.mjtObj.mjOBJ_XBODY.value, body, this.#six, 0);
    const six: unknown = this.#six.GetView();
    return { angular: vectorAt(six, 0), linear: vectorAt(six, 1) };
  }

  contacts(): Contact[] {
    const copies = this.data.contact;
    const contacts: Contact[] = [];
    const bodyOf = (geom: number): string => this.bodyNames[numberAt(this.model.geom_bodyid, geom)] ?? '';
    for (let index = 0; index < copies.size(); index++) {
      const contact = copies.get(index);
      if (!contact) continue;
      this.#mujoco.mj_contactForce(this.model, this.data, index, this.#six);
      const local = vectorAt(this.#six.GetView(), 0);
      const [normal, first, second] = [0, 1, 2].map((axis) => vectorAt(contact.frame, axis)) as [
        Direction,
        Direction,
        Direction,
      ];
      const along = (axis: keyof Direction): number =>
        local.x * normal[axis] + local.y * first[axis] + local.z * second[axis];
      const forceVector = { x: along('x'), y: along('y'), z: along('z') };
      contacts.push({
        body1: bodyOf(contact.geom1),
        body2: bodyOf(contact.geom2),
        point: vectorAt(contact.pos, 0),
        normal,
        force: local.x,
        forceVector,
      });
      contact.delete();
    }
    copies.delete();
    return contacts;
  }

  close(): void {
    for (const handle of [this.#six, this.data, this.model]) handle.delete();
  }
}
