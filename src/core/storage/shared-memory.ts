/** The few values that all threads of a server must see alike, and that the database does not hold. */
export class SharedMemory {
  /** A worker is given the main thread's `blocks`. */
  constructor(readonly blocks = new Map<string, SharedArrayBuffer>()) {}

  /** Ask for it while the server starts, so that it is there before any worker. It begins as zeros. */
  block(name: string, bytes: number): SharedArrayBuffer {
    const block = this.blocks.get(name) ?? new SharedArrayBuffer(bytes);
    this.blocks.set(name, block);
    return block;
  }
}
