import type { ResultOf } from 'gql.tada';
import {
  ARTIFACT_SUMMARY,
  labelOf,
  nameOfRevision,
  referenceTo,
  type FhirRelease,
} from '../../api/artifact';
import { graphql } from '../../api/graphql';
import type { Side, Sides } from '../kind-review';

export const REVISION = graphql(
  `
    fragment RevisionFields on Artifact {
      ...ArtifactSummary
      revision
    }
  `,
  [ARTIFACT_SUMMARY],
);
export type Revision = ResultOf<typeof REVISION>;

/** One of the things that a review covers: a draft, or an example of a guide. */
export interface Member extends Sides {
  fhir: FhirRelease;
  /** `TYPE/ID`. */
  reference: string;
  type: string;
  id: string;
  name: string;
  /** added, changed, follows or vendored. */
  change: string;
  /** An example has none. */
  artifact: Revision | undefined;
  /** The release that `before` is, if it is one. */
  previous: Revision | undefined;
  /** Where a push took it from, and what it filled in. */
  remarks?: string[];
}

const sideOf = (artifact: Revision, lead: string): Side => ({
  revision: nameOfRevision(artifact),
  label: artifact.version ? `${lead}: ${artifact.version}` : lead,
});

export const memberOf = (
  artifact: Revision,
  previous: Revision | null,
  change = previous ? 'changed' : 'added',
): Member => ({
  fhir: artifact.fhir,
  reference: referenceTo(artifact),
  type: artifact.resourceType,
  id: artifact.id,
  name: labelOf(artifact),
  change,
  artifact,
  previous: previous ?? undefined,
  before: previous ? sideOf(previous, 'Released') : undefined,
  after: sideOf(artifact, 'This version'),
});

export const anchorOfMember = ({ reference }: Pick<Member, 'reference'>): string =>
  `member-${reference.replace('/', '-')}`;
