// A signature holds only a salted hash of the names, as in SD-JWT. So it verifies with or without them.
import { createHash, randomBytes } from 'node:crypto';
import { z } from 'zod';

const CLAIM = 'review';

const ReviewRecord = z.object({
  releasedBy: z.string(),
  team: z.string().optional(),
  changeSet: z.int().optional(),
  approvals: z.array(
    z.object({ user: z.string(), at: z.string(), byNewToken: z.literal(true).optional() }),
  ),
  waivers: z.array(
    z.object({
      rule: z.string(),
      reason: z.string(),
      user: z.string(),
      at: z.string(),
      artifact: z.string().optional(),
    }),
  ),
  /** The names of the statement's cases, in their order. */
  cases: z.array(z.string()),
});
export type ReviewRecord = z.infer<typeof ReviewRecord>;

const Disclosure = z.tuple([z.string(), z.literal(CLAIM), ReviewRecord]);

export const disclosureOf = (record: ReviewRecord): string =>
  Buffer.from(JSON.stringify([randomBytes(16).toString('base64url'), CLAIM, record])).toString(
    'base64url',
  );

export const hashOfDisclosure = (disclosure: string): string =>
  createHash('sha256').update(disclosure).digest('base64url');

/** Throws if it is none. */
export const recordIn = (disclosure: string): ReviewRecord =>
  Disclosure.parse(JSON.parse(Buffer.from(disclosure, 'base64url').toString()))[2];
