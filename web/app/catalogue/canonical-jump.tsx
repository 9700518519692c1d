import { Navigate } from 'react-router';
import { FHIR_RELEASES, ARTIFACT_SUMMARY, pageOf, type FhirRelease } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import { useServerQuery } from '../api/queries';
import { ErrorNotice } from '../ui/loading-states';

const RESOLVE = graphql(
  `
    query Resolve($canonical: String!, $fhir: FhirRelease) {
      resolve(canonical: $canonical, fhir: $fhir) {
        ...ArtifactSummary
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);

export const looksLikeCanonical = (text: string): boolean =>
  /^(https?:\/\/|urn:)\S*[^\s|]$/.test(text);

async function resolveInAny(canonical: string, releases: readonly FhirRelease[]) {
  const answers = await Promise.all(releases.map((fhir) => request(RESOLVE, { canonical, fhir })));
  return answers.find(({ resolve }) => resolve !== null)?.resolve ?? null;
}

/** Goes to what a canonical resolves to, in the chosen FHIR release or the first that has it. */
export function CanonicalJump({ canonical, fhir }: { canonical: string; fhir?: FhirRelease }) {
  const { data, error } = useServerQuery(['resolve', canonical, fhir], () =>
    resolveInAny(canonical, fhir ? [fhir] : FHIR_RELEASES),
  );
  if (data) return <Navigate to={pageOf(data)} replace />;
  if (data === null)
    return (
      <p className="notice warn">
        No artifact has exactly this canonical. Those that mention it are listed.
      </p>
    );
  return <ErrorNotice error={error} />;
}
