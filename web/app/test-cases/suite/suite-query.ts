import type { ResultOf } from 'gql.tada';
import type { addressOf } from '../../api/artifact';
import { graphql } from '../../api/graphql';

// A case's data and a library's CQL are large, and are loaded when they are chosen.
export const SUITE = graphql(`
  query TestSuite($fhir: FhirRelease, $type: String!, $id: ID!, $current: Boolean) {
    artifact(fhir: $fhir, type: $type, id: $id) {
      testSuite(current: $current) {
        locked
        digest
        passed
        failed
        errored
        unchecked
        coverage {
          covered
          total
          percent
        }
        libraries {
          id
          name
          version
          coverage {
            percent
          }
        }
        cases {
          name
          outcome
          case {
            description
            file
          }
        }
      }
    }
  }
`);

export type Suite = NonNullable<NonNullable<ResultOf<typeof SUITE>['artifact']>['testSuite']>;
export type ListedCase = Suite['cases'][number];
export type SuiteAddress = ReturnType<typeof addressOf> & { current: boolean };

/** What needs attention comes first. */
export const OUTCOMES = ['failed', 'errored', 'unchecked', 'passed'] as const;
