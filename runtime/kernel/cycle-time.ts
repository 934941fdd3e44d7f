/** The nanoseconds from the start to the n-th cycle. They are computed, not summed, so no error builds up. */
export function cycleOffset(n: number, freqHz: number): bigint {
  const seconds = Math.floor(n / freqHz);
  const rest = Math.round(((n - seconds * freqHz) * 1e9) / freqHz);
  return seconds < 9e6 ? BigInt(seconds * 1e9 + rest) : BigInt(seconds) * 1_000_000_000n + BigInt(rest);
}

/**
 * The nanoseconds that n steps of `delta` take. A `Duration` cannot hold 1/30 s, so the nearest one stands for it:
 * otherwise 30 steps would end just before a second, and miss the last cycle of a 30 Hz component.
 */
export function stepsOffset(n: number, delta: bigint): bigint {
  const perSecond = stepsPerSecond(delta);
  return perSecond ? cycleOffset(n, perSecond) : BigInt(n) * delta;
}

/** How many steps of `delta` take exactly that many nanoseconds, if a whole number does. */
export function stepsIn(elapsed: bigint, delta: bigint): number | undefined {
  const perSecond = stepsPerSecond(delta);
  const count = perSecond ? cyclesWithin(elapsed, perSecond) : Number(elapsed / delta);
  return stepsOffset(count, delta) === elapsed ? count : undefined;
}

/** How many cycles are due within that many nanoseconds of the start. */
export function cyclesWithin(elapsed: bigint, freqHz: number): number {
  const nearest = Math.round((Number(elapsed) / 1e9) * freqHz);
  return cycleOffset(nearest, freqHz) > elapsed ? nearest - 1 : nearest;
}

function stepsPerSecond(delta: bigint): number | undefined {
  const perSecond = Math.round(1e9 / Number(delta));
  const isFraction = perSecond >= 1 && perSecond <= 10_000 && Math.abs(1e9 / perSecond - Number(delta)) < 1;
  return isFraction ? perSecond : undefined;
}
