/** Up to this many bytes are stored in their own row. */
export const LARGEST_WHOLE = 16 * 1024;

// The first piece is short, since a resource begins with its `meta`, which every write changes.
const FIRST = { least: 512, most: 2 * 1024 };
const LATER = { least: 8 * 1024, most: 32 * 1024 };
/** The hash shifts by one bit for each byte, so it depends on this many. */
const WINDOW = 32;

const GEAR = Int32Array.from({ length: 256 }, (_, byte) => {
  const mixed = Math.imul(byte + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
});

/** The place from `from` to `to` before which the rolling hash is highest. */
function cutIn(bytes: Buffer, from: number, to: number): number {
  let [hash, highest, cut] = [0, -0x80000000, to];
  for (let at = from - WINDOW; at < to; at++) {
    hash = ((hash << 1) + (GEAR[bytes[at] as number] as number)) | 0;
    if (hash < highest || at < from) continue;
    highest = hash;
    cut = at + 1;
  }
  return cut;
}

/**
 * Cuts at places that the content chooses, so that the same content gives the same pieces wherever
 * it lies. Taking the highest hash of a stretch (MaxCDC) finds such places in repetitive text too.
 */
export function cutIntoPieces(bytes: Buffer): Buffer[] {
  const pieces: Buffer[] = [];
  for (let start = 0; start < bytes.length;) {
    const { least, most } = start === 0 ? FIRST : LATER;
    const end =
      start + most >= bytes.length ? bytes.length : cutIn(bytes, start + least, start + most);
    pieces.push(bytes.subarray(start, end));
    start = end;
  }
  return pieces;
}
