import { createHash } from 'node:crypto';
import type { Bytes } from '../../../fhir/text/byte-streams.js';

/** What npm's metadata says of an archive. */
export interface Checksums {
  /** SHA-1, in hex. */
  shasum?: string | undefined;
  /** Any number of `ALGORITHM-BASE64`, parted by spaces. */
  integrity?: string | undefined;
}

const STRONGEST_FIRST = ['sha512', 'sha384', 'sha256', 'sha1'];

async function digestsOf(bytes: Bytes, algorithms: readonly string[]): Promise<Buffer[]> {
  const hashes = algorithms.map((name) => createHash(name));
  for await (const chunk of bytes) for (const hash of hashes) hash.update(chunk);
  return hashes.map((hash) => hash.digest());
}

/** The shasum, and of `integrity` the strongest algorithm, whose digests are alternatives. */
function claimsIn({ shasum, integrity = '' }: Checksums) {
  const stated = (algorithm: string) =>
    [...integrity.matchAll(new RegExp(`(?:^|\\s)${algorithm}-([\\w+/=-]+)`, 'g'))].map(
      ([, digest = '']) => digest,
    );
  const strongest = STRONGEST_FIRST.find((it) => stated(it).length > 0);
  return [
    ...(strongest
      ? [{ algorithm: strongest, digests: stated(strongest), as: 'base64' as const }]
      : []),
    ...(shasum ? [{ algorithm: 'sha1', digests: [shasum], as: 'hex' as const }] : []),
  ];
}

export const hasChecksum = (checksums: Checksums): boolean => claimsIn(checksums).length > 0;

/** How the bytes differ from what is said of them, if they do. */
export async function checksumFault(
  bytes: Bytes,
  checksums: Checksums,
): Promise<string | undefined> {
  const claims = claimsIn(checksums);
  const found = await digestsOf(
    bytes,
    claims.map(({ algorithm }) => algorithm),
  );
  for (const [index, { algorithm, digests, as }] of claims.entries()) {
    const digest = found[index] as Buffer;
    if (!digests.some((it) => digest.equals(Buffer.from(it, as))))
      return `its ${algorithm} checksum should be ${digests.join(' or ')}, but is ${digest.toString(as)}`;
  }
  return undefined;
}
