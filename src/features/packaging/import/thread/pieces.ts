// Streams of files cannot cross to another thread, but a flat series of heads and chunks can.
import type { IncomingFile, IncomingFiles } from '../../files/file-reader.js';

export type Piece = Omit<IncomingFile, 'content'> | Uint8Array;

/** Gives nothing after the last piece. */
export type NextPiece = () => Promise<Piece | undefined>;

export async function* piecesOf(files: IncomingFiles): AsyncGenerator<Piece, undefined> {
  for await (const { content, ...head } of files) {
    yield head;
    yield* content;
  }
}

export async function* filesFrom(next: NextPiece): AsyncGenerator<IncomingFile> {
  let piece = await next();
  async function* content(): AsyncGenerator<Buffer> {
    while (piece instanceof Uint8Array) {
      yield Buffer.from(piece.buffer, piece.byteOffset, piece.length);
      piece = await next();
    }
  }
  while (piece !== undefined) {
    const head = piece;
    piece = await next();
    // A chunk comes up here only if its file was not read to the end.
    if (!(head instanceof Uint8Array)) yield { ...head, content: content() };
  }
}
