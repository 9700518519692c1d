import { z } from 'zod';
import { FHIR_RELEASES } from '../../../fhir/release.js';

const text = z.string().optional();
const details = { description: text, externals: z.array(z.string()).optional() };

export const NewChangeSet = z.strictObject({
  title: z.string(),
  fhir: z.enum(FHIR_RELEASES).default('r4'),
  members: z.array(z.string()).optional(),
  ...details,
});
export const ChangeSetEdit = z.strictObject({ title: text, ...details });
export const NewMembers = z.strictObject({ members: z.array(z.string()).min(1) });
export const SubmissionBody = z.strictObject({ text, reviewers: z.array(z.string()).optional() });
export const ApprovalBody = z.strictObject({ text, digest: text });
export const ChangeRequestBody = z.strictObject({ text: z.string(), digest: text });
export const NewChangeSetComment = z.strictObject({ text: z.string(), type: text, replyTo: text });
export const ResolutionBody = z.strictObject({ reopen: z.boolean().optional() });
export const NewWaiver = z.strictObject({ rule: z.string(), reason: z.string(), member: text });
export const ReleaseBody = z.strictObject({ releaseDate: text, releaseLabel: text });
