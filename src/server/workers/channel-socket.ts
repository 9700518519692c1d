import { Duplex } from 'node:stream';

// Each piece is copied on the main thread in one go.
const PIECE_BYTES = 512 * 1024;

/** What the two ends of a socket ask of each other. */
export interface SocketCalls {
  /** Ends when the reader wants more. */
  receive(socket: number, bytes: Uint8Array): Promise<void>;
  hangUp(socket: number): void;
}

type Remote = {
  [Name in keyof SocketCalls]: (...args: Parameters<SocketCalls[Name]>) => Promise<void>;
};

/** One end of a connection between two threads, over which Node speaks HTTP as it does over TCP. */
export class ChannelSocket extends Duplex {
  private wantMore: (() => void) | undefined;

  constructor(
    readonly id: number,
    private readonly remote: Remote,
  ) {
    super({ highWaterMark: PIECE_BYTES, allowHalfOpen: false });
  }

  async receive({ buffer, byteOffset, length }: Uint8Array): Promise<void> {
    if (this.push(Buffer.from(buffer, byteOffset, length))) return;
    await new Promise<void>((resolve) => (this.wantMore = resolve));
  }

  override _read(): void {
    this.wantMore?.();
  }

  override _writev(chunks: { chunk: Buffer }[], done: (error?: Error) => void): void {
    this.send(Buffer.concat(chunks.map(({ chunk }) => chunk))).then(() => done(), done);
  }

  override _final(done: () => void): void {
    this.remote.hangUp(this.id).then(done, done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.wantMore?.();
    this.remote.hangUp(this.id).catch(() => undefined);
    done(error);
  }

  private async send(bytes: Buffer): Promise<void> {
    for (let at = 0; at < bytes.length && !this.destroyed; at += PIECE_BYTES)
      // A message would carry all the memory behind a mere view.
      await this.remote.receive(this.id, new Uint8Array(bytes.subarray(at, at + PIECE_BYTES)));
  }
}

/** One thread's ends of its connections to another. */
export class ChannelSockets {
  private readonly open = new Map<number, ChannelSocket>();

  /** For the other thread to call. */
  readonly calls: SocketCalls = {
    receive: async (id, bytes) => this.open.get(id)?.receive(bytes),
    hangUp: (id) => {
      this.open.get(id)?.push(null);
      this.open.delete(id);
    },
  };

  constructor(private readonly remote: Remote) {}

  add(id: number): Duplex {
    const socket = new ChannelSocket(id, this.remote);
    this.open.set(id, socket);
    return socket.once('close', () => this.open.delete(id));
  }

  /** The other thread has gone. */
  destroyAll(error: Error): void {
    for (const socket of this.open.values()) socket.destroy(error);
  }
}
