import { Duplex } from 'node:stream';

// Each piece is copied on the main thread in one go.
const PIECE_BYTES = 512 * 1024;

/** What the two ends of a socket ask of each other. */
export interface SocketCalls {
  /** Ends when the reader wants more. */
  receive(socket: number, bytes: ArrayBuffer): Promise<void>;
  hangUp(socket: number): void;
}

type Remote = {
  [Name in keyof SocketCalls]: (...args: Parameters<SocketCalls[Name]>) => Promise<void>;
};

/** Copies, each with memory of its own, since a message takes all the memory behind a view. */
function* piecesOf(chunks: readonly Buffer[]): Generator<ArrayBuffer> {
  let left = chunks.reduce((sum, { length }) => sum + length, 0);
  let [piece, filled] = [Buffer.alloc(0), 0];
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      if (filled === 0) piece = Buffer.allocUnsafeSlow(Math.min(left, PIECE_BYTES));
      const copied = chunk.copy(piece, filled, at);
      [at, left, filled] = [at + copied, left - copied, (filled + copied) % piece.length];
      if (filled === 0) yield piece.buffer;
    }
  }
}

/** One end of a connection between two threads, over which Node speaks HTTP as it does over TCP. */
export class ChannelSocket extends Duplex {
  private readonly waitingToSend: (() => void)[] = [];
  private lastSent: Promise<void> = Promise.resolve();

  constructor(
    readonly id: number,
    private readonly remote: Remote,
  ) {
    super({ highWaterMark: PIECE_BYTES, allowHalfOpen: false });
  }

  async receive(bytes: ArrayBuffer): Promise<void> {
    if (this.push(Buffer.from(bytes))) return;
    await new Promise<void>((resolve) => this.waitingToSend.push(resolve));
  }

  override _read(): void {
    for (const goOn of this.waitingToSend.splice(0)) goOn();
  }

  override _writev(chunks: { chunk: Buffer }[], done: (error?: Error) => void): void {
    this.send(chunks.map(({ chunk }) => chunk)).then(() => done(), done);
  }

  override _final(done: () => void): void {
    this.remote.hangUp(this.id).then(done, done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this._read();
    this.remote.hangUp(this.id).catch(() => undefined);
    done(error);
  }

  /** One piece runs ahead, so that both threads work at once. */
  private async send(chunks: readonly Buffer[]): Promise<void> {
    for (const piece of piecesOf(chunks)) {
      if (this.destroyed) return;
      const before = this.lastSent;
      this.lastSent = this.remote.receive(this.id, piece).catch((error: unknown) => {
        this.destroy(error as Error);
      });
      await before;
    }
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
