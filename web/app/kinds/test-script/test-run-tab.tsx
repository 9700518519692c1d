import type { ResultOf } from 'gql.tada';
import { useState } from 'react';
import { graphql, request } from '../../api/graphql';
import { useGraphqlQuery } from '../../api/queries';
import { useAction } from '../../api/use-action';
import type { TabProps } from '../../artifact/artifact-query';
import { Card } from '../../ui/card';
import { Field, Form, type FormValues } from '../../ui/forms/form';
import { Empty, Loaded, ErrorNotice, Spinner } from '../../ui/loading-states';
import { TEST_RUN, TestResults } from './test-results';

const SETUP = graphql(`
  query RunSetup($fhir: FhirRelease, $id: ID!) {
    testTargets
    artifact(fhir: $fhir, type: "TestScript", id: $id) {
      __typename
      ... on TestScript {
        destination {
          index
        }
        variable {
          name
          defaultValue
          description
          hint
          expression
          path
          headerField
        }
      }
    }
  }
`);
const RUN = graphql(
  `
    mutation Run(
      $fhir: FhirRelease
      $id: ID!
      $targets: [String!]!
      $targetToken: String
      $variables: [TestVariableInput!]
    ) {
      runTestScript(
        fhir: $fhir
        id: $id
        targets: $targets
        targetToken: $targetToken
        variables: $variables
      ) {
        ...Outcome
      }
    }
  `,
  [TEST_RUN],
);

function Runner({ artifact: { fhir, id }, setup }: TabProps & { setup: ResultOf<typeof SETUP> }) {
  const [outcome, setOutcome] = useState<ResultOf<typeof TEST_RUN>>();
  const { run, isBusy, error } = useAction();
  const script = setup.artifact?.__typename === 'TestScript' ? setup.artifact : undefined;
  const destinations =
    (script?.destination.length ?? 0) > 1
      ? script?.destination.map((_, index) => `Server ${index + 1}`)
      : undefined;
  const servers = destinations ?? ['Server to test'];
  // The others get their values from the answers, during the run.
  const inputs =
    script?.variable.filter(
      ({ expression, path, headerField }) => !(expression ?? path ?? headerField),
    ) ?? [];
  const start = (entry: FormValues) =>
    run(async () => {
      setOutcome(undefined);
      const targets = servers.map((server) => entry(server) ?? '');
      const variables = inputs.flatMap(({ name }, index) => {
        const value = entry(`variable ${index}`);
        return name && value ? { name, value } : [];
      });
      setOutcome(
        (await request(RUN, { fhir, id, targets, variables, targetToken: entry('token') }))
          .runTestScript,
      );
    });
  return (
    <div className="with-list">
      <Card title="Run this script">
        <Form onSubmit={start}>
          {servers.map((server) => (
            <Field key={server} label={server}>
              <select name={server}>
                {setup.testTargets.map((target) => (
                  <option key={target}>{target}</option>
                ))}
              </select>
            </Field>
          ))}
          <Field label="Token for that server" hint="Optional. Your own is never sent on.">
            <input name="token" type="password" autoComplete="off" />
          </Field>
          {inputs.map(({ name, defaultValue, description, hint }, index) => (
            <Field key={index} label={name ?? ''} hint={description ?? hint ?? undefined}>
              <input name={`variable ${index}`} defaultValue={defaultValue ?? ''} />
            </Field>
          ))}
          <button className="primary" disabled={isBusy}>
            Run the script
          </button>
        </Form>
      </Card>
      <div className="stack">
        <ErrorNotice error={error} />
        {isBusy && <Spinner label="Running…" />}
        {outcome ? (
          <TestResults run={outcome} />
        ) : (
          !isBusy && (
            <Empty title="Not run yet">
              A script may create, change and delete data on the server that it tests.
            </Empty>
          )
        )}
      </div>
    </div>
  );
}

export default function TestRunTab({ artifact }: TabProps) {
  return (
    <Loaded from={useGraphqlQuery(SETUP, { fhir: artifact.fhir, id: artifact.id })}>
      {(setup) =>
        setup.testTargets.length > 0 ? (
          <Runner artifact={artifact} setup={setup} />
        ) : (
          <Empty title="No server is open for testing">
            An admin names those that scripts may reach with <code>--test-target</code>. From your
            own machine, <code>canonry test</code> runs a script against any.
          </Empty>
        )
      }
    </Loaded>
  );
}
