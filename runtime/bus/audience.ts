import { parseQuery } from '../query/parse.js';
import { ByteReader } from '../types/byte-reader.js';
import { ByteWriter } from '../types/byte-writer.js';
import { messageOf, SenError } from '../types/errors.js';
import { isLocalBus, NO_CLASSES, type Contact, type Route } from './contact.js';
import { EntryWriter } from './entry-writer.js';
import type { Hub } from './hub.js';
import type { Publisher } from './publisher.js';
import { commitFrame, Recipient, type Frame } from './recipient.js';
import { Control, Record } from './records.js';
import type { Misfit, Selection } from './selection.js';

/** Readers that get the same bytes. */
interface Group {
  readonly frame: Frame;
  readonly recipients: Recipient[];
}

/** All that one participant sends to: it serves their queries, and gives each its frame of a commit. */
export class Audience {
  readonly #hub: Hub;
  readonly #self: Contact;
  readonly #publisher: Publisher;
  readonly #recipients = new Map<Contact, Recipient>();

  constructor(hub: Hub, self: Contact, publisher: Publisher) {
    this.#hub = hub;
    this.#self = self;
    this.#publisher = publisher;
  }

  get recipients(): Iterable<Recipient> {
    return this.#recipients.values();
  }

  recipient(contact: Contact): Recipient {
    let recipient = this.#recipients.get(contact);
    if (!recipient) this.#recipients.set(contact, (recipient = new Recipient(this.#hub, this.#self, contact)));
    return recipient;
  }

  drop(contact: Contact): void {
    const recipient = this.#recipients.get(contact);
    if (!recipient) return;
    for (const id of [...recipient.selections.keys()]) this.#unsubscribe(recipient, id);
    this.#recipients.delete(contact);
  }

  /** Handles a control message from the committed state, so that a reader need not wait for this component's cycle. */
  control(from: Contact, message: Uint8Array): void {
    const reader = new ByteReader(message);
    const recipient = this.recipient(from);
    const tag = reader.u8();
    if (tag === Control.subscribe) this.#subscribe(recipient, reader.varint(), reader.string());
    else if (tag === Control.unsubscribe) this.#unsubscribe(recipient, reader.varint());
    else if (tag === Control.acknowledge) recipient.acknowledge(reader.varint());
    else if (tag === Control.everyCommit) recipient.keepEveryCommit(reader.varint(), true);
    else if (tag === Control.lastValues) recipient.keepEveryCommit(reader.varint(), false);
    else reader.fail(`unknown control message ${tag}`);
  }

  /**
   * Sends a commit, encoded once for all readers that have the same queries and no calls or answers. It gives those
   * whose backlog has passed the limit.
   */
  send(time: bigint): Contact[] {
    const groups = new Map<string | Recipient, Group>();
    const overLimit: Contact[] = [];
    for (const recipient of this.#recipients.values()) {
      if (recipient.isLagging) {
        recipient.holdBack(time);
        if (recipient.isOverLimit) overLimit.push(recipient.contact);
        continue;
      }
      const sections: Selection[] = [];
      for (const selection of recipient.selections.values()) if (!selection.entries.isEmpty) sections.push(selection);
      const { outbox } = recipient;
      if (sections.length === 0 && outbox.length === 0) continue;
      const key = outbox.length > 0 ? recipient : sections.map(({ id }) => id).join();
      const group = groups.get(key);
      if (group) group.recipients.push(recipient);
      else groups.set(key, { frame: commitFrame(time, sections, outbox.written()), recipients: [recipient] });
      outbox.length = 0;
    }
    for (const group of groups.values()) this.#deliver(group, time);
    return overLimit;
  }

  #deliver({ frame, recipients }: Group, time: bigint): void {
    const byRoute = new Map<Route, number[]>();
    for (const recipient of recipients) {
      const { route, id } = recipient.contact;
      byRoute.set(route, [...(byRoute.get(route) ?? []), id]);
      recipient.sent(frame.bytes.length, time);
    }
    for (const [route, ids] of byRoute) route.deliver(this.#self.id, ids, frame.bytes, frame.classes);
  }

  #subscribe(recipient: Recipient, id: number, text: string): void {
    const { route } = recipient.contact;
    let selection: Selection;
    try {
      const query = parseQuery(text);
      this.#checkRoom(route);
      const isRepeated = [...recipient.selections.values()].some((other) => other.query.key === query.key);
      if (isRepeated || recipient.selections.has(id))
        throw new SenError('invalid-state', 'this reader has opened it already');
      if (isLocalBus(query.bus) && !route.seesLocal)
        throw new SenError('not-allowed', 'the session local stays in its kernel');
      selection = this.#publisher.select(query);
    } catch (error) {
      const out = new ByteWriter();
      out.u8(Record.refusal);
      out.varint(id);
      out.string(error instanceof SenError ? error.code : 'invalid-query');
      out.string(messageOf(error));
      return recipient.sendUncounted({ bytes: out.written(), classes: NO_CLASSES });
    }
    this.#tellMisfits(recipient, selection);
    const snapshot = new EntryWriter(this.#hub.types);
    snapshot.addAll(this.#publisher.selectedBy(selection));
    recipient.open(id, selection, snapshot);
    if (route.isLocal || !recipient.hasTooManySnapshots) return;
    route.fail(`${recipient.contact.name} keeps asking ${this.#self.name} for snapshots that it does not read`);
  }

  #tellMisfits(recipient: Recipient, selection: Selection): void {
    const out = new ByteWriter();
    for (const misfit of selection.misfits) writeMisfit(out, misfit);
    if (out.length > 0) recipient.sendUncounted({ bytes: out.written(), classes: NO_CLASSES });
    selection.onMisfit = (misfit) => {
      for (const { selections, outbox } of this.#recipients.values())
        if ([...selections.values()].includes(selection)) writeMisfit(outbox, misfit);
    };
  }

  #unsubscribe(recipient: Recipient, id: number): void {
    const selection = recipient.close(id);
    if (selection) this.#publisher.unselect(selection);
  }

  #checkRoom(route: Route): void {
    if (route.isLocal) return;
    const limit = this.#hub.limits.maxQueriesPerLink;
    let count = 0;
    for (const { contact, selections } of this.#recipients.values())
      if (contact.route === route) count += selections.size;
    if (count >= limit)
      throw new SenError('limit-exceeded', `its link has maxQueriesPerLink (${limit}) queries already`);
  }
}

function writeMisfit(out: ByteWriter, misfit: Misfit): void {
  out.u8(Record.misfit);
  for (const text of misfit) out.string(text);
}
