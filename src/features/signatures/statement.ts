// What a signature says. Signatures are kept for good, so a field may be added here, but none changed.
import { z } from 'zod';
import { FHIR_RELEASES } from '../../fhir/release.js';

const Digest = z.string().regex(/^[0-9a-f]{64}$/);
const Count = z.int().min(0);

const Identity = z.object({
  type: z.string(),
  url: z.string().optional(),
  version: z.string().optional(),
  digest: Digest,
});
export type Identity = z.infer<typeof Identity>;

const LockedResource = Identity.extend({
  /** The `TYPE/ID` by which it is referred to, since a digest does not cover the id. */
  reference: z.string().optional(),
  /** It has a signature of its own from the same repository. */
  signed: z.literal(true).optional(),
});
export type LockedResource = z.infer<typeof LockedResource>;

const ReleaseStatement = Identity.extend({
  kind: z.literal('release'),
  canonical: z.string().optional(),
  fhir: z.enum(FHIR_RELEASES),
  time: z.iso.datetime(),
  lockDigest: Digest,
  /** All that a package of it holds beside itself. */
  closure: z.array(LockedResource),
  /** Of the cases that ran for the release, on it and on its closure. */
  tests: z.object({ passed: Count, failed: Count, errored: Count, unchecked: Count }),
  /** The digests of the Bundles of its own cases. */
  cases: z.array(Digest),
  approvalCount: Count,
  /** Of those, the ones by a token that the releasing admin made during the review. */
  flaggedCount: Count,
  waiverCount: Count,
  /** Retiring changes the status and the date, so the release is signed again with the new digest. */
  retired: z.object({ time: z.iso.datetime(), releasedAs: Digest }).optional(),
  /** The hash of the disclosure, which has the names. */
  _sd: z.array(z.string()),
});
export type ReleaseStatement = z.infer<typeof ReleaseStatement>;

/** A guide's package has more than one artifact's closure, and leaves some of that to other packages. */
const PackageStatement = z.object({
  kind: z.literal('package'),
  name: z.string(),
  version: z.string(),
  time: z.iso.datetime(),
  files: z.array(z.object({ path: z.string(), sha256: Digest })),
  inOtherPackages: z.array(Identity),
});
export type PackageStatement = z.infer<typeof PackageStatement>;

export const Statement = z.discriminatedUnion('kind', [ReleaseStatement, PackageStatement]);
export type Statement = z.infer<typeof Statement>;

export const identityOf = (resource: {
  type: string;
  url: string | null;
  version: string;
  digest: string;
}): Identity => ({
  type: resource.type,
  url: resource.url ?? undefined,
  version: resource.version || undefined,
  digest: resource.digest,
});
