import { WorldBase, type Configuration } from '../../gen/sen.components.mujoco.js';
import { Component, type Api } from '../../runtime/index.js';
import { internalsOf } from '../../runtime/kernel/internals.js';
import { locate } from '../../runtime/node/config-path.js';
import { elementsOf, type Element } from './elements.js';
import { loadModel } from './load-model.js';
import { Simulation, vectorAt } from './simulation.js';

/** In real time, a cycle makes up for this much of a delay at most. More would make the next cycle later still. */
const LONGEST_CATCH_UP_S = 0.25;

/** Runs a MuJoCo model on the component's clock, and publishes its elements. */
export default class Mujoco extends Component<Configuration> {
  override async init(api: Api<Configuration>): Promise<void> {
    const { configDir, stepped, freqHz } = internalsOf(api);
    const { mujoco, model } = await loadModel(locate(api.config.model, configDir), api.log);
    const world = new World(new Simulation(mujoco, model), stepped ? Infinity : 1 / freqHz + LONGEST_CATCH_UP_S);
    const bus = api.bus(api.config.bus);
    for (const object of [world, ...world.elements.map(({ object }) => object)]) bus.add(object);
  }
}

class World extends WorldBase {
  readonly elements: readonly Element[];
  readonly #simulation: Simulation;
  /** The most seconds that one cycle simulates. */
  readonly #longest: number;
  readonly #warned = new Set<string>();
  /** The nanoseconds that the simulation should have run. */
  #due = 0n;

  constructor(simulation: Simulation, longest: number) {
    super('world', { timestep: BigInt(Math.round(simulation.timestep * 1e9)) });
    this.elements = elementsOf(simulation);
    this.#simulation = simulation;
    this.#longest = longest;
    this.#show();
  }

  override update(api: Api): void {
    const simulation = this.#simulation;
    const longest = this.#longest;
    // The first cycle spans the start of the other components.
    if (api.deltaSeconds > longest && this.#due > 0n)
      this.#warnOnce(api, 'the simulation cannot keep up, so it falls behind the clock');
    this.#due += api.deltaSeconds > longest ? BigInt(Math.round(longest * 1e9)) : api.delta;
    for (const element of this.elements) element.apply?.();
    // The clock is rounded to nanoseconds, and a timestep such as 1/240 s is not.
    const count = Math.floor((Number(this.#due) + 2) / 1e9 / simulation.timestep) - simulation.stepCount;
    if (!simulation.step(count))
      this.#warnOnce(api, 'the simulation became unstable, and MuJoCo has reset it. Try a shorter timestep');
    this.#show();
  }

  override unregistered(): void {
    this.#simulation.close();
  }

  protected override resetImpl(): void {
    this.#simulation.reset();
    this.#due = 0n;
    this.#show();
  }

  #show(): void {
    const simulation = this.#simulation;
    this.setNextTime(BigInt(Math.round(simulation.stepCount * simulation.timestep * 1e9)));
    this.setNextCenterOfMass(vectorAt(simulation.data.subtree_com, 0));
    this.setNextContacts(simulation.contacts());
    for (const element of this.elements) element.show();
  }

  #warnOnce({ log }: Api, message: string): void {
    if (!this.#warned.has(message)) log.warn(message);
    this.#warned.add(message);
  }
}
