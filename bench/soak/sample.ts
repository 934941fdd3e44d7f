import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** What one thread holds on to. */
export interface Sample {
  /** The heap and the buffers after a full collection, without machine code, which comes and goes with the JIT. */
  readonly bytes: number;
  /** The sockets, timers and the like that are open, by kind. */
  readonly handles: Readonly<Record<string, number>>;
}

// What the optimiser keeps about its code grows on the heap for thousands of connections, and would pass for a leak.
setFlagsFromString('--no-opt');
setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc') as () => void;

/** Measures the calling thread. */
export function takeSample(): Sample {
  collect();
  collect(); // Buffers are freed by the collection after the one that found them dead.
  const spaces = getHeapSpaceStatistics().filter((space) => !space.space_name.startsWith('code'));
  const bytes = spaces.reduce((sum, space) => sum + space.space_used_size, process.memoryUsage().arrayBuffers);
  const handles: Record<string, number> = {};
  for (const kind of process.getActiveResourcesInfo()) handles[kind] = (handles[kind] ?? 0) + 1;
  return { bytes, handles };
}
