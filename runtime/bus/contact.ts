import type { ClassType } from '../types/descriptors.js';
import type { NodeInfo } from './inspection.js';

/** What a component or a client tells the others about itself. */
export interface Profile {
  /** Unique in its process. */
  readonly id: number;
  readonly name: string;
  /** A client does not, so nobody sends it queries. */
  readonly publishes: boolean;
  /** Whether it runs in virtual time. Nothing is ever dropped between two that share a clock. */
  readonly stepped: boolean;
}

/** A participant, here or in another process, as the participants here reach it. */
export interface Contact extends Profile {
  readonly route: Route;
  buses: ReadonlySet<string>;
}

/** The way to the participants of one process: a link, or this process itself. */
export interface Route {
  readonly node: NodeInfo;
  readonly isLocal: boolean;
  /** Whether those of them that run in virtual time take the same steps as those here. */
  readonly sharesClock: boolean;
  /** Whether they may see this kernel's `local` session. */
  readonly seesLocal: boolean;
  /** Whether this process may see theirs. */
  readonly showsLocal: boolean;
  /** Sends one message to several of them. It may mention `classes`, by the ids of this process's class table. */
  deliver(from: number, to: readonly number[], message: Uint8Array, classes: ReadonlySet<ClassType>): void;
  /** The class that their messages mean by this id. */
  classOf(id: number): ClassType | undefined;
  /** Gives up on them after a message that makes no sense, or a backlog that is too large. */
  fail(reason: string): void;
}

/** Why a contact is gone, as the error of the calls that it has not answered. */
export interface Loss {
  readonly code: 'object-removed' | 'peer-lost';
  readonly reason: string;
  /** The memory that the contact keeps alive, with its link's types, until every reader has drained. */
  readonly keptBytes?: number;
}

/** For a message that mentions no class. */
export const NO_CLASSES: ReadonlySet<ClassType> = new Set();

/** Whether a bus belongs to the session that never leaves its kernel. */
export function isLocalBus(bus: string): boolean {
  return bus.startsWith('local.');
}
