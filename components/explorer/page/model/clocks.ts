import type { Summary } from '../../../../gen/sen.db.js';
import type { Contact } from '../../../../runtime/bus/contact.js';
import type { Feed } from '../../../../runtime/bus/feed.js';
import type { NodeInfo } from '../../../../runtime/bus/inspection.js';
import type { Catalog, Item } from './catalog.js';
import { read, secondsOf } from './paths.js';

/** The qualified names of the classes that move time. */
export const TimeClass = {
  clock: 'sen.kernel.VirtualKernelClock',
  master: 'sen.kernel.VirtualMasterClock',
  replay: 'sen.components.replayer.Replay',
} as const;

const SAME_CLOCK_S = 1;

/** The newest commit that was seen of a publisher, and when. */
interface Sighting {
  time: number;
  seenAt: number | undefined;
}

/** Where a replay is, and where its archive begins and ends. */
type Playing = Readonly<Record<'time' | 'first' | 'last', number>>;

function playingOf(replay: Item): Playing {
  const { firstTime, lastTime } = read(replay, 'archiveInfo') as Summary;
  return { time: secondsOf(read(replay, 'playbackTime')), first: secondsOf(firstTime), last: secondsOf(lastTime) };
}

const contactOf = ({ replica }: Item): Contact => (replica.origin as Feed).contact;

/** The kernel that publishes an object. */
export function kernelOf(item: Item): NodeInfo {
  return contactOf(item).route.node;
}

/** Tells what time it is for an object's publisher, also while the object does not change. */
export class Clocks {
  readonly #catalog: Catalog;
  readonly #sightings = new WeakMap<Contact, Sighting>();
  #virtual = new Map<string, number>();
  #replayed = new Map<Contact, Playing>();

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  sample(): void {
    const clocks = this.#catalog.ofClass(TimeClass.clock);
    this.#virtual = new Map(clocks.map((clock) => [kernelOf(clock).id, secondsOf(read(clock, 'time'))]));
    const replays = this.#catalog.ofClass(TimeClass.replay).filter((replay) => read(replay, 'status') !== 'stopped');
    this.#replayed = new Map(replays.map((replay) => [contactOf(replay), playingOf(replay)]));
  }

  /** Equal for objects whose times can be compared. */
  kindOf(item: Item): 'wall' | 'virtual' | 'replay' {
    const contact = contactOf(item);
    if (this.#replayed.has(contact) && item.type.name !== TimeClass.replay) return 'replay';
    return contact.stepped ? 'virtual' : 'wall';
  }

  /** The time of an object's last commit. A replayed one that lies outside its archive is of another clock, and counts as now. */
  lastCommit(item: Item): number {
    const committed = secondsOf(item.object.lastCommitTime);
    const replay = this.kindOf(item) === 'replay' ? this.#replayed.get(contactOf(item)) : undefined;
    return replay && (committed < replay.first - SAME_CLOCK_S || committed > replay.last + SAME_CLOCK_S)
      ? replay.time
      : committed;
  }

  /** In seconds since 1970. */
  now(item: Item): number {
    const committed = this.lastCommit(item);
    const contact = contactOf(item);
    const kind = this.kindOf(item);
    if (kind === 'replay') return Math.max(committed, this.#replayed.get(contact)?.time ?? committed);
    if (kind === 'virtual') return Math.max(committed, this.#virtual.get(kernelOf(item).id) ?? committed);
    // The publisher's machine may have another time than this one, so the page only adds what has passed since.
    const wall = performance.now() / 1000;
    let sighting = this.#sightings.get(contact);
    if (!sighting) this.#sightings.set(contact, (sighting = { time: committed, seenAt: undefined }));
    if (committed > sighting.time) Object.assign(sighting, { time: committed, seenAt: wall });
    return sighting.seenAt === undefined
      ? Math.max(committed, Date.now() / 1000)
      : sighting.time + wall - sighting.seenAt;
  }
}
