/** The events that each object emits in a cycle. */
export const EVENTS_EACH = 10;

export function levelOf(serial: number): number {
  return serial * 0.37;
}

/** Gives a listener that checks each event's turn and value, and tells when the `count` of a tick have come. */
export function eventChecker(count: number, onTick: (tick: number) => void): (serial: number, level: number) => void {
  let expected = 0;
  return (serial, level) => {
    if (serial !== expected || level !== levelOf(serial))
      throw new Error(`event ${expected} is wrong: ${serial}, ${level}`);
    if (++expected % count === 0) onTick(expected / count);
  };
}
