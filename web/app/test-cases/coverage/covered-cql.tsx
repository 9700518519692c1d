import type { ResultOf } from 'gql.tada';
import { useMemo } from 'react';
import { counted } from '../../../../src/fhir/finding';
import { graphql } from '../../api/graphql';
import { useGraphqlQuery } from '../../api/queries';
import { ToggleGroup } from '../../ui/forms/toggle-group';
import { useUrlState } from '../../ui/hooks/use-url-state';
import { Empty, Loaded } from '../../ui/loading-states';
import type { Suite, SuiteAddress } from '../suite/suite-query';
import { ShadedListing } from './shaded-listing';
import { shadedLines } from './shading';
import './coverage.css';

const LIBRARY = graphql(`
  query TestedLibrary(
    $fhir: FhirRelease
    $type: String!
    $id: ID!
    $current: Boolean
    $library: String!
  ) {
    artifact(fhir: $fhir, type: $type, id: $id) {
      testSuite(current: $current) {
        libraries(id: $library) {
          id
          cql
          clauses {
            line
            column
            endLine
            endColumn
            covered
          }
        }
      }
    }
  }
`);

const CASE_IN_LIBRARY = graphql(`
  query CaseInLibrary(
    $fhir: FhirRelease
    $type: String!
    $id: ID!
    $current: Boolean
    $library: String!
    $name: String!
  ) {
    artifact(fhir: $fhir, type: $type, id: $id) {
      testSuite(current: $current) {
        cases(name: $name) {
          coveredClauses(library: $library)
          definitions {
            library
            name
            line
            value
          }
        }
      }
    }
  }
`);

type SuiteIn<Result extends { artifact: { testSuite: unknown } | null }> = NonNullable<
  NonNullable<Result['artifact']>['testSuite']
>;
type Library = SuiteIn<ResultOf<typeof LIBRARY>>['libraries'][number];
type CaseInLibrary = SuiteIn<ResultOf<typeof CASE_IN_LIBRARY>>['cases'][number];

const SCOPES = [
  ['all', 'All cases'],
  ['case', 'This case'],
] as const;

function Shaded({
  library,
  result,
  isOfCase,
}: {
  library: Library;
  result: CaseInLibrary | undefined;
  isOfCase: boolean;
}) {
  const ofCase = isOfCase ? result?.coveredClauses : undefined;
  const { lines, covered } = useMemo(() => {
    const hit = ofCase && new Set(ofCase);
    const clauses = library.clauses.map((it, at) => ({
      ...it,
      covered: hit?.has(at) ?? it.covered,
    }));
    return {
      lines: shadedLines(library.cql, clauses),
      covered: clauses.filter((it) => it.covered).length,
    };
  }, [library, ofCase]);
  return (
    <>
      <div className="legend">
        <strong>
          {ofCase ? 'This case covers' : 'The cases cover'} {covered} of{' '}
          {counted(library.clauses.length, 'clause')}
        </strong>
        <span>
          <span className="covered">Covered</span> true, or has a value
        </span>
        <span>
          <span className="uncovered">Not covered</span> false, empty or not reached
        </span>
        <span>
          <span className="value-sample">= value</span> for this case
        </span>
      </div>
      <ShadedListing
        lines={lines}
        values={result?.definitions.filter((it) => it.library === library.id) ?? []}
      />
    </>
  );
}

interface Props {
  address: SuiteAddress;
  /** Of the case whose values are shown. */
  name: string;
}

/** The CQL is loaded once, and stays while the user moves from case to case. */
function LibraryView({
  address,
  name,
  library,
  isOfCase,
}: Props & { library: string; isOfCase: boolean }) {
  const text = useGraphqlQuery(LIBRARY, { ...address, library });
  const values = useGraphqlQuery(
    CASE_IN_LIBRARY,
    { ...address, library, name },
    { keepPrevious: true },
  );
  return (
    <Loaded from={text}>
      {({ artifact }) => (
        <Loaded from={values}>
          {(ofCase) =>
            artifact?.testSuite?.libraries.map((it) => (
              <Shaded
                key={it.id}
                library={it}
                result={ofCase.artifact?.testSuite?.cases[0]}
                isOfCase={isOfCase}
              />
            ))
          }
        </Loaded>
      )}
    </Loaded>
  );
}

export function CoveredCql({ libraries, ...props }: Props & { libraries: Suite['libraries'] }) {
  const { read, write } = useUrlState();
  const library = libraries.find(({ id }) => id === read('library')) ?? libraries[0];
  const scope = read('coverage') === 'case' ? 'case' : 'all';
  if (library === undefined) return <Empty title="No CQL has run">Each case says why.</Empty>;
  return (
    <section className="card coverage" aria-label="CQL and coverage">
      <header>
        <select
          aria-label="Library"
          value={library.id}
          onChange={({ target }) => write({ library: target.value })}
        >
          {libraries.map(({ id, name, version, coverage }) => (
            <option key={id} value={id}>
              {name} {version} · {coverage.percent}%
            </option>
          ))}
        </select>
        <ToggleGroup
          label="Whose coverage is shaded"
          options={SCOPES}
          value={scope}
          onChange={(chosen) => write({ coverage: chosen === 'case' ? chosen : undefined })}
        />
      </header>
      <LibraryView key={library.id} {...props} library={library.id} isOfCase={scope === 'case'} />
    </section>
  );
}
