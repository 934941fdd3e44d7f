/** Freezes a value and all its parts, so that it can be handed out again and again. Byte arrays cannot be frozen. */
export function freeze(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  for (const part of Array.isArray(value) ? value : Object.values(value)) freeze(part);
  return Object.freeze(value);
}
