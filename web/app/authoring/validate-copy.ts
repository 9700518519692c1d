import { stringifyJson } from '../../../src/fhir/json';
import { FINDING, type Finding, type ArtifactSummary, type FhirRelease } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import { hasStatus } from '../api/http';
import type { SourceEditor } from '../kinds/kind';
import { resourceOf, type WorkingCopy } from './working-copy';

const VALIDATE = graphql(
  `
    query Validate($fhir: FhirRelease, $resource: JSON!) {
      validate(fhir: $fhir, resource: $resource) {
        ...FindingFields
        position {
          line
        }
      }
    }
  `,
  [FINDING],
);

export const validate = async (fhir: FhirRelease, resource: string) =>
  (await request(VALIDATE, { fhir, resource })).validate;

const asFinding = (error: unknown): Finding[] => [
  { severity: 'error', message: (error as Error).message, path: null, rule: null },
];

/** What validation says of the copy, less what the source editor marks in the text itself. */
export async function findingsOf(
  { fhir }: ArtifactSummary,
  copy: WorkingCopy,
  editor: SourceEditor | undefined,
): Promise<Finding[]> {
  let resource;
  try {
    resource = stringifyJson(await resourceOf(copy, editor));
  } catch (error) {
    return asFinding(error);
  }
  try {
    const findings = await validate(fhir, resource);
    return findings.filter(({ position, rule }) => position === null || editor?.keepsFinding(rule));
  } catch (error) {
    if (hasStatus(error, 400)) return asFinding(error);
    throw error;
  }
}
