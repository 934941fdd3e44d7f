import { messageOf, SenError, type ErrorCode } from '../types/errors.js';
import {
  checkHello,
  decodePeerInfo,
  encodePeerInfo,
  makeHello,
  MAX_HANDSHAKE_MESSAGE_BYTES,
  Signer,
  Step,
} from './handshake-messages.js';
import type { Link } from './link.js';
import type { PeerInfo, Transport } from './transport.js';

/** How long the other side has to finish the handshake. */
export const HANDSHAKE_TIMEOUT_MS = 10_000;

/** Who speaks in a handshake, and takes the transport after it: a `Router`, or a relay that stands in for one. */
export interface Speaker<Attached> {
  readonly self: PeerInfo;
  readonly links: ReadonlySet<Link>;
  attach(transport: Transport, peer: PeerInfo): Attached;
}

/** How one side takes part in a handshake. */
export interface HandshakeOptions<Attached = unknown> {
  readonly side: 'dialer' | 'listener';
  readonly secret: string;
  readonly router: Speaker<Attached>;
  readonly timeoutMs?: number;
  /** Hears who the other side is, once that is proven. It may throw a `SenError` to refuse it. */
  identified?(peer: PeerInfo): void;
  /** Called as the link is attached, before its first frame. */
  linked?(): void;
}

/** Each `yield` waits for the other side's next message. */
type Steps<Result> = Generator<void, Result, Uint8Array>;

/** The codes that a refusal carries to the other side, in front of the reason for closing. */
const REFUSALS: readonly ErrorCode[] = [
  'unauthorized',
  'protocol',
  'timeout',
  'limit-exceeded',
  'not-allowed',
  'not-found',
];

/**
 * Proves the secret both ways, then attaches the transport to the router. On failure it closes the transport and
 * rejects with a `SenError`. docs/handshake.md has the bytes.
 */
export function handshake<Attached>(transport: Transport, options: HandshakeOptions<Attached>): Promise<Attached> {
  const timeoutMs = options.timeoutMs ?? HANDSHAKE_TIMEOUT_MS;
  // Not an async function: the link's first frame may follow the last message with no microtask between them.
  const steps = allSteps(transport, options);
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      refuse(new SenError('timeout', `the handshake did not finish within ${timeoutMs / 1000} s`));
    }, timeoutMs);

    function refuse(error: SenError): void {
      clearTimeout(timer);
      reject(error);
      transport.close(`${error.code}: ${error.message}`);
    }

    function advance(message?: Uint8Array): void {
      try {
        if (message && message.length > MAX_HANDSHAKE_MESSAGE_BYTES) {
          throw new SenError('limit-exceeded', `a handshake message has over ${MAX_HANDSHAKE_MESSAGE_BYTES} bytes`);
        }
        const result = message ? steps.next(message) : steps.next();
        if (!result.done) return;
        clearTimeout(timer);
        resolve(result.value);
      } catch (error) {
        refuse(error instanceof SenError ? error : new SenError('protocol', messageOf(error), { cause: error }));
      }
    }

    transport.listen({
      message: advance,
      closed(reason) {
        clearTimeout(timer);
        reject(refusalOf(reason));
      },
    });
    advance();
  });
}

/** The error that the other side meant by its reason for closing. */
export function refusalOf(reason: string): SenError {
  const code = REFUSALS.find((each) => reason.startsWith(`${each}: `));
  return code ? new SenError(code, reason.slice(code.length + 2)) : new SenError('unreachable', reason);
}

/** The router's link to the kernel or client with this id. */
export function linkTo(router: Speaker<unknown>, id: string): Link | undefined {
  return [...router.links].find((link) => link.peer.id === id);
}

function* allSteps<Attached>(transport: Transport, options: HandshakeOptions<Attached>): Steps<Attached> {
  const { router } = options;
  const { peer, signer } = yield* (options.side === 'dialer' ? dialerSteps : listenerSteps)(transport, options);

  // One side alone decides, so two kernels that dial each other at once keep the same connection.
  if (router.self.id < peer.id) {
    // The peer is clearly alive, so a link on which it does not answer is dead, and need not expire first.
    if (router.self.role === 'kernel' && peer.role === 'kernel' && linkTo(router, peer.id)?.wire.isQuiet === false) {
      throw new SenError('not-allowed', 'the two kernels are linked already');
    }
    transport.send(signer.sign(Step.accept));
  } else {
    signer.verify(Step.accept, yield);
  }
  // A link that is still here is one that the other side has given up.
  linkTo(router, peer.id)?.close('a new link replaces it');
  options.linked?.();
  return router.attach(transport, peer);
}

function* dialerSteps(transport: Transport, options: HandshakeOptions): Steps<{ peer: PeerInfo; signer: Signer }> {
  const hello = makeHello();
  transport.send(hello);
  const answer = yield;
  checkHello(answer);
  const signer = new Signer(options.secret, hello, answer);
  transport.send(signer.sign(Step.dialerProof));
  const peer = identify(signer.verify(Step.listenerInfo, yield), options);
  transport.send(signer.sign(Step.dialerInfo, encodePeerInfo(options.router.self)));
  return { peer, signer };
}

function* listenerSteps(transport: Transport, options: HandshakeOptions): Steps<{ peer: PeerInfo; signer: Signer }> {
  const hello = yield;
  checkHello(hello);
  const answer = makeHello();
  transport.send(answer);
  const signer = new Signer(options.secret, hello, answer);
  signer.verify(Step.dialerProof, yield);
  transport.send(signer.sign(Step.listenerInfo, encodePeerInfo(options.router.self)));
  return { peer: identify(signer.verify(Step.dialerInfo, yield), options), signer };
}

function identify(payload: Uint8Array, options: HandshakeOptions): PeerInfo {
  const peer = decodePeerInfo(payload);
  options.identified?.(peer);
  if (peer.id === options.router.self.id) throw new SenError('not-allowed', 'a kernel does not link to itself');
  return peer;
}
