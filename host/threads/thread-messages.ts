import type { Crash } from '../../runtime/kernel/crash.js';
import type { Measures } from '../../runtime/kernel/figures.js';
import type { LogEntry } from '../../runtime/kernel/log-pattern.js';
import type { ThreadPlace } from '../../runtime/kernel/plan.js';
import type { CheckedConfig } from '../config/checked-config.js';

/** What a worker thread is created with. */
export interface ThreadData {
  /** It has the thread's one component. */
  readonly config: CheckedConfig;
  /** All packages of the whole configuration, whose STL the component's own may import. */
  readonly packages: readonly string[];
  readonly place: ThreadPlace;
  readonly logNeeds: Int32Array;
}

/** Bytes and text belong to the link. They share the port with the rest, so that all keeps its order. */
type LinkItem = Uint8Array | string;

/** What a kernel posts to its thread. */
export type ToThread = LinkItem | { readonly kind: 'start' | 'run' | 'stopping' | 'stop' };

/** What a thread posts to its kernel. */
export type FromThread =
  | LinkItem
  | { readonly kind: 'started' | 'stopped' }
  | { readonly kind: 'failed'; readonly reason: string }
  | { readonly kind: 'fault'; readonly text: string }
  | { readonly kind: 'report'; readonly crash: Crash }
  | { readonly kind: 'measures'; readonly measures: Measures }
  | { readonly kind: 'requestStop'; readonly code: number }
  | { readonly kind: 'log'; readonly entry: LogEntry };

/** Whether a posted item belongs to the link. */
export function isLinkItem(item: ToThread | FromThread): item is LinkItem {
  return typeof item === 'string' || item instanceof Uint8Array;
}

/** What posting an item hands over, and so need not copy. */
export function transferOf(item: ToThread | FromThread): ArrayBuffer[] {
  return item instanceof Uint8Array && item.length > 1024 ? [item.buffer as ArrayBuffer] : [];
}
