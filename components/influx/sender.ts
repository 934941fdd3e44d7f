import type { Configuration } from '../../gen/sen.components.influx.js';
import { backOffMs } from '../../runtime/client/dialer.js';
import type { Log } from '../../runtime/object/api.js';
import { openTcp, openUdp, type Outlet } from './outlets.js';

const LONGEST_BATCH_MS = 1000;
/** How long a kernel that stops waits for the last lines. */
const CLOSING_MS = 2000;
const WARNING_GAP_MS = 10_000;

/** Gathers lines, and keeps a bounded number while the server is away or slow. */
export class Sender {
  readonly #config: Configuration;
  readonly #log: Log;
  readonly #place: string;
  /** Those before `#first` have been sent or dropped. */
  #lines: string[] = [];
  #first = 0;
  #bytes = 0;
  #outlet: Outlet | undefined;
  #isReady = false;
  #failures = 0;
  #dropped = 0;
  #nextWarning = 0;
  #batchTimer: NodeJS.Timeout | undefined;
  #retryTimer: NodeJS.Timeout | undefined;
  /** Set once it is closing. */
  #onIdle: (() => void) | undefined;

  constructor(config: Configuration, log: Log) {
    this.#config = config;
    this.#log = log;
    this.#place = `${config.protocol}://${config.telegrafAddress || '127.0.0.1'}:${config.telegrafPort}`;
    this.#connect();
  }

  add(line: string): void {
    this.#lines.push(line);
    this.#bytes += Buffer.byteLength(line);
    if (this.#bytes > this.#config.maxBufferBytes) this.#send();
    for (; this.#bytes > this.#config.maxBufferBytes; this.#dropped++) this.#take();
  }

  sendIfDue(): void {
    if (this.#waiting >= this.#config.batchSize) this.#send();
    else if (this.#waiting > 0) this.#batchTimer ??= setTimeout(() => this.#send(), LONGEST_BATCH_MS);
    if (performance.now() >= this.#nextWarning) this.#warnOfDropped();
  }

  async close(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      timer = setTimeout(resolve, CLOSING_MS);
      this.#onIdle = resolve;
      if (!this.#outlet && this.#waiting > 0) this.#connect();
      if (this.#outlet) this.#send();
      else resolve();
    });
    for (const each of [timer, this.#batchTimer, this.#retryTimer]) clearTimeout(each);
    this.#outlet?.close();
    this.#dropped += this.#waiting;
    this.#warnOfDropped();
  }

  get #waiting(): number {
    return this.#lines.length - this.#first;
  }

  #connect(): void {
    const { protocol, telegrafAddress, telegrafPort } = this.#config;
    clearTimeout(this.#retryTimer);
    this.#outlet = (protocol === 'tcp' ? openTcp : openUdp)(telegrafAddress || '127.0.0.1', telegrafPort, {
      opened: () => {
        this.#log.info(`sending to ${this.#place}`);
        this.#failures = 0;
        this.#ready();
      },
      failed: (reason) => {
        if (this.#failures === 0) this.#log.warn(`cannot send to ${this.#place}: ${reason}. It goes on trying`);
        this.#outlet = undefined;
        this.#isReady = false;
        if (this.#onIdle) this.#onIdle();
        else this.#retryTimer = setTimeout(() => this.#connect(), backOffMs(++this.#failures));
      },
    });
  }

  #ready(): void {
    this.#isReady = true;
    this.#send();
  }

  #send(): void {
    const outlet = this.#outlet;
    clearTimeout(this.#batchTimer);
    this.#batchTimer = undefined;
    if (!outlet || !this.#isReady) return;
    if (this.#waiting === 0) return this.#onIdle?.();
    const lines: string[] = [];
    for (const end = this.#bytes - outlet.bytesAtOnce; this.#waiting > 0 && this.#bytes > end;)
      lines.push(this.#take());
    this.#isReady = false;
    outlet.write(lines, (tooLong) => {
      this.#dropped += tooLong;
      if (outlet !== this.#outlet) return;
      this.#isReady = true;
      if (this.#onIdle) this.#send();
      else this.sendIfDue();
    });
  }

  #take(): string {
    const line = this.#lines[this.#first++] as string;
    this.#bytes -= Buffer.byteLength(line);
    if (this.#first * 2 >= this.#lines.length) {
      this.#lines = this.#lines.slice(this.#first);
      this.#first = 0;
    }
    return line;
  }

  #warnOfDropped(): void {
    if (this.#dropped === 0) return;
    const limits = `maxBufferBytes (${this.#config.maxBufferBytes})${this.#config.protocol === 'udp' ? ' or a datagram' : ''}`;
    this.#log.warn(`${this.#dropped} lines for ${this.#place} are lost: they found no server, or no room in ${limits}`);
    this.#dropped = 0;
    this.#nextWarning = performance.now() + WARNING_GAP_MS;
  }
}
