import { MessageChannel, type MessagePort } from 'node:worker_threads';

// glibc's upper bound for this is 32 MiB.
const BLOCK_BYTES = 16 * 1024 * 1024;

/**
 * Makes the C allocator keep the memory of spent frames for the next ones. glibc gives free memory back to the system
 * once it exceeds twice the largest block that was ever freed, and faulting it in again costs more than all our work on
 * a frame. So this frees one large block, which is never touched and so never takes up memory.
 */
export function keepFreedMemory(): void {
  Buffer.allocUnsafeSlow(BLOCK_BYTES);
}

let nowhere: MessagePort | undefined;

/**
 * Frees the buffers of these views now, so that the next ones get the same memory and not new pages. Node 20 has no
 * other way to that than a transfer to a closed port.
 */
export function release(...views: ArrayBufferView[]): void {
  if (!nowhere) (nowhere = new MessageChannel().port1).close();
  nowhere.postMessage(
    null,
    views.map(({ buffer }) => buffer as ArrayBuffer),
  );
}
