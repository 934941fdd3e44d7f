/** The seconds from one `TimeStamp` to another. */
export function secondsBetween(from: bigint, to: bigint): number {
  return Number(to - from) / 1e9;
}

export function checkTime(time: bigint): void {
  if (typeof time !== 'bigint')
    throw new TypeError(`time: expected a bigint of nanoseconds, got ${typeof time} ${time}`);
}

export function checkSettings(settings: Record<string, number>): void {
  for (const [name, value] of Object.entries(settings)) {
    if (typeof value !== 'number') throw new TypeError(`${name}: expected a number, got ${typeof value} ${value}`);
    if (!(value >= 0)) throw new RangeError(`${name}: expected 0 or more, got ${value}`);
  }
}
