export interface Vector {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

export function positionOf(index: number, tick: number): Vector {
  return { x: index + tick * 0.37, y: index * 0.11 - tick, z: 1000.3 + tick * 0.7 };
}

export function velocityOf(index: number, tick: number): Vector {
  return { x: tick * 0.1, y: index * 0.3 + tick, z: -0.7 * tick };
}

/** Throws unless these are the values of that mover at that tick. */
export function checkMover(index: number, tick: number, position: Vector, ownTick: number): void {
  const { x, y, z } = positionOf(index, tick);
  if (ownTick === tick && position.x === x && position.y === y && position.z === z) return;
  throw new Error(`mover ${index} is wrong at tick ${tick}: ${position.x}, ${position.y}, ${position.z}, ${ownTick}`);
}
