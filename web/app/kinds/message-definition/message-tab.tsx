import type { ResultOf } from 'gql.tada';
import { useState } from 'react';
import { FINDING } from '../../api/artifact';
import { graphql, request } from '../../api/graphql';
import { useAction } from '../../api/use-action';
import type { TabProps } from '../../artifact/artifact-query';
import { GroupedFindings } from '../../findings/grouped-findings';
import { Card } from '../../ui/card';
import { Field, Form } from '../../ui/forms/form';
import { Empty, ErrorNotice, Spinner } from '../../ui/loading-states';

const CHECK = graphql(
  `
    query Check($fhir: FhirRelease, $id: ID, $message: JSON!) {
      checkMessage(fhir: $fhir, definitionId: $id, message: $message) {
        valid
        findings {
          ...FindingFields
        }
      }
    }
  `,
  [FINDING],
);

export default function MessageTab({ artifact: { fhir, id } }: TabProps) {
  const [message, setMessage] = useState('');
  const [result, setResult] = useState<ResultOf<typeof CHECK>['checkMessage']>();
  const { run, isBusy, error } = useAction();
  function enter(text: string) {
    setMessage(text);
    setResult(undefined);
  }
  return (
    <div className="halves">
      <Card title="Message">
        <Form
          onSubmit={() =>
            run(async () => setResult((await request(CHECK, { fhir, id, message })).checkMessage))
          }
        >
          <Field
            label="A message Bundle, in JSON or XML"
            hint="It is checked against this definition, and is not stored."
          >
            <textarea
              className="mono"
              rows={14}
              required
              spellCheck={false}
              value={message}
              onChange={({ target }) => enter(target.value)}
            />
          </Field>
          <Field label="Or take it from a file">
            <input
              type="file"
              onChange={({ target }) =>
                run(async () => enter((await target.files?.[0]?.text()) ?? ''))
              }
            />
          </Field>
          <div>
            <button className="primary" disabled={isBusy}>
              Check the message
            </button>
          </div>
        </Form>
      </Card>
      <Card title="Result" flush>
        {isBusy && <Spinner label="Checking…" />}
        {(error ?? result) && (
          <div className="card-body">
            <ErrorNotice error={error} />
            {result && (
              <p className={result.valid ? 'notice good' : 'notice bad'} role="status">
                {result.valid
                  ? 'The message fits this definition.'
                  : 'The message does not fit this definition.'}
              </p>
            )}
          </div>
        )}
        {result ? (
          <GroupedFindings findings={result.findings} />
        ) : (
          !isBusy && !error && <Empty title="No message checked yet" />
        )}
      </Card>
    </div>
  );
}
