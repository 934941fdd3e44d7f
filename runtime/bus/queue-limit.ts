/** A component's `inQueue` or `outQueue`. A `maxSize` of 0 is no limit. */
export interface QueueLimit {
  readonly maxSize: bigint;
  readonly evictionPolicy: 'dropOldest' | 'dropNewest';
}

/** Both limits of a component. */
export interface QueueLimits {
  readonly inQueue: QueueLimit;
  readonly outQueue: QueueLimit;
}

/** The items that remain when at most `maxSize` of the droppable ones may. */
export function withinLimit<T>(
  items: T[],
  { maxSize, evictionPolicy }: QueueLimit,
  isDroppable: (item: T) => boolean,
): T[] {
  if (maxSize === 0n || items.length <= maxSize) return items;
  const droppable = items.filter(isDroppable);
  const excess = droppable.length - Number(maxSize);
  if (excess <= 0) return items;
  const dropped = new Set(evictionPolicy === 'dropOldest' ? droppable.slice(0, excess) : droppable.slice(-excess));
  return items.filter((item) => !dropped.has(item));
}
