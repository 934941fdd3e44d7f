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
