import type { ResultOf } from 'gql.tada';
import { requestExactly } from '../../api/exact-request';
import { graphql } from '../../api/graphql';
import type { SuiteAddress } from '../suite/suite-query';

const CASE = graphql(`
  query TestCase($fhir: FhirRelease, $type: String!, $id: ID!, $current: Boolean, $name: String!) {
    artifact(fhir: $fhir, type: $type, id: $id) {
      testSuite(current: $current) {
        digest
        cases(name: $name) {
          name
          outcome
          error
          warnings
          output
          expected {
            what
            group
            stratum
            value
          }
          actual {
            what
            group
            stratum
            value
          }
          differences {
            what
            group
            stratum
            expected
            actual
            definitions {
              library
              libraryName
              name
              line
              value
            }
          }
          case {
            id
            description
            digest
            file
            content {
              data
              parameters
              expected
              evaluatedAt
              period {
                start
                end
              }
            }
          }
        }
      }
    }
  }
`);

type Suite = NonNullable<NonNullable<ResultOf<typeof CASE>['artifact']>['testSuite']>;
export type CaseResult = Suite['cases'][number] & { suiteDigest: string };
export type CaseContent = CaseResult['case']['content'];

export async function loadCase(address: SuiteAddress, name: string): Promise<CaseResult | null> {
  const suite = (await requestExactly(CASE, { ...address, name })).artifact?.testSuite;
  return suite?.cases[0] ? { ...suite.cases[0], suiteDigest: suite.digest } : null;
}
