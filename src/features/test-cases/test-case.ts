import { describeResource, type StoredResource } from '../../core/artifacts/stored-resource.js';
import type { TestCaseContent } from '../../core/evaluation/test-case.js';
import { sha256 } from '../../fhir/digest.js';
import { BadParameter } from '../../fhir/errors.js';
import { parseStored } from '../../fhir/stored-json.js';
import { stringifySorted } from '../../fhir/json.js';
import type { TestedType } from './forms/case-resources.js';
import type { CaseRow } from './storage/test.entities.js';

/** A case without its content: one of a url's present cases, or one that a release has locked. */
export interface ListedCase extends Pick<CaseRow, 'name' | 'guide'> {
  digest: string;
  /** A locked case has neither. */
  key?: number | undefined;
  file?: string | null | undefined;
}

/** One of a url's present cases. */
export type StoredCase = CaseRow & { digest: string };

export const isPresent = (row: CaseRow): row is StoredCase => row.digest !== null;

/** An artifact that can have cases. */
export type TestedArtifact = StoredResource & { type: TestedType; url: string };

export const isTested = (artifact: StoredResource): artifact is TestedArtifact =>
  (artifact.type === 'Library' || artifact.type === 'Measure') && artifact.url !== null;

/** Those of some rows that are an artifact's present cases. */
export const casesAmong = (rows: readonly CaseRow[], { fhir, url }: StoredResource): StoredCase[] =>
  rows.filter((row) => row.url === url && row.fhir === fhir).filter(isPresent);

/** Digests are stored, so this must never change. */
export const digestOfCase = (content: TestCaseContent): string =>
  sha256(stringifySorted({ ...content }));

export const parseCase = (body: Buffer): TestCaseContent =>
  parseStored(body) as unknown as TestCaseContent;

export function demandTested(artifact: StoredResource): TestedArtifact {
  if (isTested(artifact)) return artifact;
  throw new BadParameter(
    `Only a Library or a Measure with a url has test cases, and ${describeResource(artifact)} is neither.`,
  );
}
