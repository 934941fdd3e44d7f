const STRIDE = 4096;

/** Marks each page of the bytes with the tick. */
export function stampBlob(bytes: Uint8Array, tick: number): Uint8Array {
  for (let at = STRIDE - 2; at < bytes.length; at += STRIDE) [bytes[at], bytes[at + 1]] = [tick & 0xff, tick >> 8];
  return bytes;
}

/** The tick that all pages bear. */
export function checkBlob(bytes: Uint8Array, count: number): number {
  const tickAt = (at: number): number => (bytes[at] ?? NaN) + 256 * (bytes[at + 1] ?? NaN);
  const tick = tickAt(STRIDE - 2);
  for (let at = STRIDE - 2; at < count; at += STRIDE) if (tickAt(at) !== tick) throw new Error(`byte ${at} is wrong`);
  return tick;
}
