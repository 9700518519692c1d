import { stringifyJson } from '../../../src/fhir/json';
import { FINDING, type Finding, type ArtifactSummary } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import { hasStatus } from '../api/http';
import { COMPILED } from '../kinds/library/cql/compiler-messages';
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
const COMPILE = graphql(
  `
    query Compile($fhir: FhirRelease, $id: ID!, $cql: String) {
      compile(fhir: $fhir, id: $id, cql: $cql) {
        ...Compiled
      }
    }
  `,
  [COMPILED],
);

/** The compiler compares the CQL with the stored name and version, but validation with the typed ones. */
const isAboutMetadata = (rule: string | null): boolean =>
  rule === 'cql-name' || rule === 'cql-version';

const asFinding = (error: unknown): Finding[] => [
  { severity: 'error', message: (error as Error).message, path: null, rule: null },
];

/** What validation says of the copy, less what the compiler marks in the CQL itself. */
export async function findingsOf({ fhir }: ArtifactSummary, copy: WorkingCopy): Promise<Finding[]> {
  let resource;
  try {
    resource = stringifyJson(await resourceOf(copy));
  } catch (error) {
    return asFinding(error);
  }
  try {
    const { validate } = await request(VALIDATE, { fhir, resource });
    return validate.filter(({ position, rule }) => position === null || isAboutMetadata(rule));
  } catch (error) {
    if (hasStatus(error, 400)) return asFinding(error);
    throw error;
  }
}

export async function compilationOf({ fhir, id }: ArtifactSummary, cql: string) {
  const { compile } = await request(COMPILE, { fhir, id, cql });
  return {
    ...compile,
    diagnostics: compile.diagnostics.filter(({ rule }) => !isAboutMetadata(rule)),
  };
}
