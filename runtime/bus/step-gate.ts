import type { Contact, Route } from './contact.js';

interface Held {
  readonly from: Contact;
  deliver(): void;
}

/**
 * Holds what participants in virtual time send each other during a step, until this kernel has committed that step.
 * So no drain and no snapshot depends on who was quicker.
 */
export class StepGate {
  /** Set from the first drain of a step until just before its commits. */
  inStep = false;
  /** Set when a participant in virtual time has sent a query, whose answer must come before its next drain. */
  hasAsked = false;
  /** Whether what comes by that route belongs to a step that this kernel has yet to finish. */
  isAhead: (route: Route) => boolean = () => false;
  #held: Held[] = [];

  holds(from: Contact): boolean {
    return from.stepped && (this.inStep || this.isAhead(from.route));
  }

  hold(from: Contact, deliver: () => void): void {
    this.#held.push({ from, deliver });
  }

  /** Hands over all that was held, or only what some contacts sent. */
  release(matches?: (from: Contact) => boolean): void {
    const held = this.#held;
    if (held.length === 0) return;
    const isReleased = (item: Held): boolean => matches?.(item.from) ?? true;
    this.#held = held.filter((item) => !isReleased(item));
    for (const item of held) if (isReleased(item)) item.deliver();
  }
}
