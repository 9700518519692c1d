import type { ResultOf } from 'gql.tada';
import { graphql } from './graphql';

export const LISTED = graphql(`
  fragment Listed on Artifact {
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
export type Listed = ResultOf<typeof LISTED>;

export const FINDING = graphql(`
  fragment Found on Finding {
    severity
    message
    path
    rule
  }
`);
export type Finding = ResultOf<typeof FINDING>;

export const FHIR_RELEASES = ['R4', 'R4B', 'R5'] as const;
export type FhirRelease = (typeof FHIR_RELEASES)[number];

type Identified = Pick<Listed, 'fhir' | 'resourceType' | 'id'>;

export const fhirReleaseIn = (text: string | null | undefined): FhirRelease | undefined =>
  FHIR_RELEASES.find((release) => release === text?.toUpperCase());

export const addressOf = ({ fhir, resourceType, id }: Identified) => ({
  fhir,
  type: resourceType,
  id,
});

const pathOf = ({ fhir, resourceType, id }: Identified): string =>
  `${fhir.toLowerCase()}/${resourceType}/${id}`;

export const pageOf = (artifact: Identified, tab = ''): string =>
  `/artifacts/${pathOf(artifact)}${tab && `/${tab}`}`;

export const restPathOf = (artifact: Identified): string => `/fhir/${pathOf(artifact)}`;

export const labelOf = ({ title, name, id }: Listed): string => title ?? name ?? id;

export const isReleased = ({ status }: Pick<Listed, 'status'>): boolean =>
  status === 'active' || status === 'retired';
