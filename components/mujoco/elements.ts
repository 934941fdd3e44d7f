import {
  ActuatorBase,
  BodyBase,
  HingeBase,
  JointBase,
  MocapBase,
  SensorBase,
  SlideBase,
  type Pose,
} from '../../gen/sen.components.mujoco.js';
import { SenError, type LocalObject } from '../../runtime/index.js';
import { numberAt, numbers, quaternionAt, vectorAt, type Kind, type Simulation } from './simulation.js';

/** The object of one element of a model. */
export interface Element {
  readonly object: LocalObject;
  /** Stages the simulation's state. */
  show(): void;
  /** Gives the simulation what has been written to the object. */
  apply?(): void;
}

class Body extends BodyBase {}
class Joint extends JointBase {}
class Slide extends SlideBase {}
class Hinge extends HingeBase {}
class Sensor extends SensorBase {}

/** By MuJoCo's type of joint: free, ball, slide and hinge. */
const JOINTS = [
  { Base: Joint, positions: 7, velocities: 6 },
  { Base: Joint, positions: 4, velocities: 3 },
  { Base: Slide, positions: 1, velocities: 1 },
  { Base: Hinge, positions: 1, velocities: 1 },
] as const;

/** The elements of a model, but for the world's own body. */
export function elementsOf(simulation: Simulation): Element[] {
  const { model, bodyNames } = simulation;
  const each = (
    count: number,
    kind: Kind,
    make: (simulation: Simulation, name: string, id: number) => Element,
  ): Element[] =>
    Array.from({ length: count }, (_, id) =>
      make(simulation, `${kind.toLowerCase()}.${simulation.nameOf(kind, id) ?? id}`, id),
    );
  return [
    ...bodyNames.map((name, id) => body(simulation, name, id)).slice(1),
    ...each(model.njnt, 'JOINT', joint),
    ...each(model.nsensor, 'SENSOR', sensor),
    ...each(model.nactuator, 'ACTUATOR', actuator),
    ...bodyNames.flatMap((name, id) =>
      numberAt(model.body_mocapid, id) < 0 ? [] : mocap(simulation, `mocap.${name}`, numberAt(model.body_mocapid, id)),
    ),
  ];
}

function slice(array: unknown, start: number, length: number): number[] {
  return [...numbers(array).subarray(start, start + length)];
}

function body(simulation: Simulation, name: string, id: number): Element {
  const { model, data } = simulation;
  const object = new Body(name, { mass: numberAt(model.body_mass, id) });
  const show = (): void => {
    const { linear, angular } = simulation.velocityOf(id);
    object.setNextPosition(vectorAt(data.xpos, id));
    object.setNextOrientation(quaternionAt(data.xquat, id));
    object.setNextVelocity(linear);
    object.setNextAngularVelocity(angular);
    object.setNextCenterOfMass(vectorAt(data.xipos, id));
  };
  return { object, show };
}

function joint({ model, data }: Simulation, name: string, id: number): Element {
  const { Base, positions, velocities } = JOINTS[numberAt(model.jnt_type, id)] ?? JOINTS[0];
  const [positionAt, velocityAt] = [numberAt(model.jnt_qposadr, id), numberAt(model.jnt_dofadr, id)];
  const object = new Base(name);
  const show = (): void => {
    object.setNextPositions(slice(data.qpos, positionAt, positions));
    object.setNextVelocities(slice(data.qvel, velocityAt, velocities));
    if (!(object instanceof Hinge || object instanceof Slide)) return;
    object.setNextPosition(numberAt(data.qpos, positionAt));
    object.setNextVelocity(numberAt(data.qvel, velocityAt));
  };
  return { object, show };
}

function sensor({ model, data }: Simulation, name: string, id: number): Element {
  const [start, length] = [numberAt(model.sensor_adr, id), numberAt(model.sensor_dim, id)];
  const object = new Sensor(name);
  const show = (): void => {
    const values = slice(data.sensordata, start, length);
    object.setNextValues(values);
    object.setNextValue(values[0] ?? 0);
  };
  return { object, show };
}

class Actuator extends ActuatorBase {
  protected override acceptControl(control: number): boolean {
    if (Number.isFinite(control)) return true;
    throw new SenError('invalid-argument', `control: expected a finite number, got ${control}`);
  }
}

function actuator({ model, data }: Simulation, name: string, id: number): Element {
  const [controlAt, forceAt] = [numberAt(model.actuator_ctrladr, id), numberAt(model.actuator_outadr, id)];
  const hasControl = numberAt(model.actuator_ctrlnum, id) > 0;
  const object = new Actuator(name);
  const show = (): void => {
    if (hasControl) object.setNextControl(numberAt(data.ctrl, controlAt));
    object.setNextForce(numberAt(data.actuator_force, forceAt));
  };
  return { object, show, apply: () => void (hasControl && (numbers(data.ctrl)[controlAt] = object.nextControl)) };
}

class Mocap extends MocapBase {
  protected override acceptPose({ position, orientation: { w, x, y, z } }: Pose): boolean {
    if (Number.isFinite(position.x + position.y + position.z + 1 / Math.hypot(w, x, y, z) + w + x + y + z)) return true;
    throw new SenError('invalid-argument', 'pose: expected finite numbers, and an orientation that is not all zeros');
  }
}

function mocap({ data }: Simulation, name: string, index: number): Element {
  const object = new Mocap(name);
  const show = (): void =>
    object.setNextPose({
      position: vectorAt(data.mocap_pos, index),
      orientation: quaternionAt(data.mocap_quat, index),
    });
  const apply = (): void => {
    const { position, orientation } = object.nextPose;
    numbers(data.mocap_pos).set([position.x, position.y, position.z], 3 * index);
    numbers(data.mocap_quat).set([orientation.w, orientation.x, orientation.y, orientation.z], 4 * index);
  };
  return { object, show, apply };
}
