import { Link } from 'react-router';
import { isReleased, pageOf, type ArtifactSummary } from '../../api/artifact';
import { graphql } from '../../api/graphql';
import { useGraphqlQuery } from '../../api/queries';
import { titleOfCase, type NamedCase } from '../case-text';

const DESCRIPTIONS = graphql(`
  query CaseDescriptions($fhir: FhirRelease, $url: String!) {
    testCases(fhir: $fhir, url: $url) {
      name
      description
    }
  }
`);

/** Gates and impacts give only a case's name. It stands in until the description has come. */
export function useNamedCases({ fhir, url }: ArtifactSummary): (name: string) => NamedCase {
  const cases = useGraphqlQuery(DESCRIPTIONS, { fhir, url: url ?? '' }).data?.testCases;
  return (name) => cases?.find((it) => it.name === name) ?? { name, description: null };
}

interface Props {
  artifact: ArtifactSummary;
  of: NamedCase;
  /** Of a release: the case is one of its url's present ones, and not one that it has locked. */
  isPresent?: boolean;
}

export function CaseLink({ artifact, of: testCase, isPresent }: Props) {
  const query = new URLSearchParams({ case: testCase.name });
  if (isPresent && isReleased(artifact)) query.set('cases', 'current');
  return (
    <Link
      className="clamped"
      title={testCase.name}
      to={`${pageOf(artifact, 'tests')}?${query.toString()}`}
    >
      {titleOfCase(testCase)}
    </Link>
  );
}
