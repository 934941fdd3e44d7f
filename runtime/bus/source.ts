import type { Query } from '../query/parse.js';
import { ByteWriter } from '../types/byte-writer.js';
import type { ByteReader } from '../types/byte-reader.js';
import { SenError, type ErrorCode } from '../types/errors.js';
import { printable } from '../types/printable.js';
import { MESSAGE_OVERHEAD_BYTES } from '../types/limits.js';
import { isLocalBus, NO_CLASSES, type Contact } from './contact.js';
import { Feed, type FeedOwner } from './feed.js';
import type { QueryList } from './query-list.js';
import { ACKNOWLEDGE_BYTES } from './recipient.js';
import { Control } from './records.js';

/** Another participant as one reader hears it: the queries that it was asked, and their feeds. */
export class Source {
  readonly contact: Contact;
  /** Set after a message that did not decode. Nothing more from it is read. */
  broken = false;
  /** Set when it is lost. What it sent before is still read, but nothing is sent to it. */
  gone = false;
  /** Set once a frame has come from it. */
  wasHeard = false;
  /** Set once a drain has read from it. Until then it has no objects here, and no calls go to it. */
  wasRead = false;
  readonly #self: Contact;
  readonly #owner: FeedOwner;
  readonly #byQuery = new Map<string, Feed>();
  readonly #byId = new Map<number, Feed>();
  readonly #bySelection = new Map<number, Feed>();
  #lastFeedId = 0;
  #drainedBytes = 0;

  constructor(self: Contact, contact: Contact, owner: FeedOwner) {
    this.#self = self;
    this.contact = contact;
    this.#owner = owner;
  }

  /** Feeds a list from this publisher, if it can have objects for it. */
  attach(list: QueryList): void {
    const { query, kernelId, tap } = list.request;
    const { publishes, route, buses } = this.contact;
    if (!publishes || (isLocalBus(query.bus) && !route.showsLocal) || (kernelId ?? route.node.id) !== route.node.id)
      return;
    const known = this.#byQuery.get(query.key);
    const feed = known ?? this.#newFeed(query);
    if (feed.lists.has(list)) return;
    feed.attach(list);
    if (buses.has(query.bus)) feed.waiting?.push(list.delayReady());
    if (!known) this.#send(Control.subscribe, feed.id, query.key);
    if (tap) feed.addTap(tap);
  }

  detach(list: QueryList): void {
    const { query, tap } = list.request;
    const feed = this.#byQuery.get(query.key);
    if (!feed?.lists.delete(list)) return;
    if (tap) feed.removeTap(tap);
    if (feed.lists.size > 0) return;
    this.#forget(query.key, feed);
    this.#send(Control.unsubscribe, feed.id);
  }

  readSnapshot(reader: ByteReader): void {
    const feed = this.#byId.get(reader.varint());
    const selection = reader.varint();
    if (feed && !feed.waiting) reader.fail('a query has a second snapshot');
    if (feed) this.#bySelection.set(selection, feed);
    applyBlock(feed, reader, undefined);
    feed?.settle();
  }

  readChanges(reader: ByteReader, timeAt: number): void {
    applyBlock(this.#bySelection.get(reader.varint()), reader, timeAt);
  }

  readRefusal(reader: ByteReader): void {
    const feed = this.#byId.get(reader.varint());
    const code = reader.string() as ErrorCode;
    const reason = reader.string();
    for (const list of feed?.lists ?? []) {
      const { key } = list.request.query;
      list.refusal = new SenError(code, `${this.contact.route.node.appName} refused ${key}: ${reason}`);
      this.#owner.userCode.warn(list.refusal.message);
      this.#forget(key, feed as Feed);
    }
    feed?.clear();
  }

  readMisfit(reader: ByteReader): void {
    const className = printable(reader.string());
    const reason = reader.string().split('\n').map(printable).join('\n');
    const problem = `leaves out its objects of ${className}, as the WHERE does not fit its version: ${reason}`;
    this.#owner.userCode.warnOnce(this.contact.route.node.appName, problem);
  }

  /** Tells the publisher, now and then, how much of its commits this reader has taken. */
  drained(byteCount: number): void {
    this.#drainedBytes += byteCount + MESSAGE_OVERHEAD_BYTES;
    if (this.#drainedBytes < ACKNOWLEDGE_BYTES) return;
    const count = this.#drainedBytes;
    this.#drainedBytes = 0;
    this.#send(Control.acknowledge, count);
  }

  /** Removes all that came from it. */
  clear(): void {
    for (const feed of this.#byId.values()) feed.clear();
  }

  #newFeed({ key, bus }: Query): Feed {
    const id = ++this.#lastFeedId;
    const feed = new Feed(id, bus, this.contact, this.#owner, (wanted) =>
      this.#send(wanted ? Control.everyCommit : Control.lastValues, id),
    );
    this.#byQuery.set(key, feed);
    this.#byId.set(id, feed);
    return feed;
  }

  #forget(key: string, feed: Feed): void {
    this.#byQuery.delete(key);
    this.#byId.delete(feed.id);
    for (const [selection, other] of this.#bySelection) if (other === feed) this.#bySelection.delete(selection);
  }

  #send(tag: number, number: number, text?: string): void {
    if (this.gone) return;
    const out = new ByteWriter();
    out.u8(tag);
    out.varint(number);
    if (text !== undefined) out.string(text);
    this.contact.route.deliver(this.#self.id, [this.contact.id], out.written(), NO_CLASSES);
  }
}

// Entries may still arrive for a query that has just been closed.
function applyBlock(feed: Feed | undefined, reader: ByteReader, timeAt: number | undefined): void {
  const start = reader.advance(reader.varint());
  if (!feed) return;
  const end = reader.at;
  reader.at = start;
  feed.apply(reader, end, timeAt);
}
