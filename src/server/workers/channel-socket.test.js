import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { ChannelSockets } from './channel-socket.js';

const PIECE_BYTES = 512 * 1024;

const noise = (length, seed) =>
  createHash('shake256', { outputLength: length }).update(String(seed)).digest();

/** The two ends of a socket, and the size of each piece that has passed. */
function connected() {
  const pieces = [];
  const remote = (otherOf) => ({
    async receive(id, bytes) {
      pieces.push(bytes.byteLength);
      await nextTurn();
      return otherOf().calls.receive(id, bytes);
    },
    hangUp: (id) => nextTurn().then(() => otherOf().calls.hangUp(id)),
  });
  const near = new ChannelSockets(remote(() => far));
  const far = new ChannelSockets(remote(() => near));
  return { writer: near.add(1), reader: far.add(1), pieces };
}

test('what is written arrives whole, in pieces of bounded size', async () => {
  const size = fc.oneof(
    fc.nat(100),
    fc.nat(3 * PIECE_BYTES),
    fc.constantFrom(PIECE_BYTES - 1, PIECE_BYTES, 2 * PIECE_BYTES),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(size, { maxLength: 6 }), async (sizes) => {
      const [{ writer, reader, pieces }, chunks] = [connected(), sizes.map(noise)];
      Readable.from(chunks).pipe(writer);
      expect((await buffer(reader)).equals(Buffer.concat(chunks))).toBe(true);
      expect(pieces.filter((bytes) => bytes === 0 || bytes > PIECE_BYTES)).toEqual([]);
    }),
    { seed: 20270102, numRuns: 30 },
  );
});

test('a reader that does not read holds the writer back, one piece ahead', async () => {
  const { writer, reader, pieces } = connected();
  writer.end(Buffer.alloc(10 * PIECE_BYTES));
  for (let turn = 0; turn < 30; turn++) await nextTurn();
  expect(pieces).toHaveLength(2);
  expect(await buffer(reader)).toHaveLength(10 * PIECE_BYTES);
});
