/** Hears what a transport receives. */
export interface TransportListener {
  /** One whole message. The bytes belong to the listener. */
  message(bytes: Uint8Array): void;
  /** Called once, whichever side closed. Nothing follows it. */
  closed(reason: string): void;
}

/** An ordered, reliable pipe of binary messages, such as a WebSocket. */
export interface Transport {
  /** Set if the other side's end is always noticed, so that silence only means that it is busy. */
  readonly neverSilent?: boolean;
  /** The memory that is taken by what was sent and has yet to leave this process. */
  readonly unsentBytes?: number;
  /** Replaces the listener, at once: the handshake hands over to the link between two messages. */
  listen(listener: TransportListener): void;
  /** Sends one message: `head`, then `body`. The caller changes neither afterwards. After closing it does nothing. */
  send(head: Uint8Array, body?: Uint8Array): void;
  /** Closes after what was sent, and tells the other side why. */
  close(reason: string): void;
}

/** The most bytes of one message. Larger frames travel in fragments. */
export const MAX_MESSAGE_BYTES = 4 * 1024 * 1024;

/** What each side of a link says about itself in the handshake. */
export interface PeerInfo {
  readonly id: string;
  readonly appName: string;
  /**
   * A `client` sees the kernel's `local` session too. A `gateway-client` also sees, through this kernel, the
   * kernels that it is linked to. A `thread` is a kernel's worker thread, whose id is the kernel's, `/` and a name.
   */
  readonly role: 'kernel' | 'client' | 'gateway-client' | 'thread';
}

/** Whether a peer only reads and calls. */
export function isClient({ role }: PeerInfo): boolean {
  return role === 'client' || role === 'gateway-client';
}

/** The id of a thread's kernel, or of any other peer its own. */
export function kernelIdOf({ id, role }: PeerInfo): string {
  return role === 'thread' ? id.slice(0, id.indexOf('/')) : id;
}
