import type { ResultOf } from 'gql.tada';
import { graphql } from './graphql';

export const ARTIFACT_SUMMARY = graphql(`
  fragment ArtifactSummary on Artifact {
    id
    resourceType
    fhir
    url
    version
    name
    title
    status
  }
`);
export type ArtifactSummary = ResultOf<typeof ARTIFACT_SUMMARY>;

export const FINDING = graphql(`
  fragment FindingFields on Finding {
    severity
    message
    path
    rule
  }
`);
export type Finding = ResultOf<typeof FINDING>;

export const FHIR_RELEASES = ['R4', 'R4B', 'R5'] as const;
export type FhirRelease = (typeof FHIR_RELEASES)[number];

type Identified = Pick<ArtifactSummary, 'fhir' | 'resourceType' | 'id'>;

export const fhirReleaseIn = (text: string | null | undefined): FhirRelease | undefined =>
  FHIR_RELEASES.find((release) => release === text?.toUpperCase());

export const addressOf = ({ fhir, resourceType, id }: Identified) => ({
  fhir,
  type: resourceType,
  id,
});

type Named = Pick<ArtifactSummary, 'resourceType' | 'id'>;

export const referenceTo = ({ resourceType, id }: Named): string => `${resourceType}/${id}`;

export const nameOfRevision = (artifact: Named & { revision: number }): string =>
  `${referenceTo(artifact)}/_history/${artifact.revision}`;

const pathOf = (artifact: Identified): string =>
  `${artifact.fhir.toLowerCase()}/${referenceTo(artifact)}`;

export const pageOf = (artifact: Identified, tab = ''): string =>
  `/artifacts/${pathOf(artifact)}${tab && `/${tab}`}`;

export const restPathOf = (artifact: Identified): string => `/fhir/${pathOf(artifact)}`;

export const labelOf = ({ title, name, id }: ArtifactSummary): string => title ?? name ?? id;

export const isReleased = ({ status }: Pick<ArtifactSummary, 'status'>): boolean =>
  status === 'active' || status === 'retired';
