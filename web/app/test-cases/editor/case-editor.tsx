import { useMemo, useState, type ChangeEvent } from 'react';
import { parseJson } from '../../../../src/fhir/json-parser';
import { pageOf } from '../../api/artifact';
import { graphql, request } from '../../api/graphql';
import { queryClient, useServerQuery } from '../../api/queries';
import { useAction } from '../../api/use-action';
import type { TabProps } from '../../artifact/artifact-query';
import CodeEditor from '../../code/code-editor';
import { Card } from '../../ui/card';
import { Field, Form } from '../../ui/forms/form';
import { ToggleGroup } from '../../ui/forms/toggle-group';
import { forgetUnsavedWork, unsavedWorkAt, useUnsavedWork } from '../../ui/hooks/use-unsaved-work';
import { useUrlState } from '../../ui/hooks/use-url-state';
import { Empty, ErrorNotice, Loaded } from '../../ui/loading-states';
import { loadCase, type CaseResult } from '../case/case-query';
import type { SuiteAddress } from '../suite/suite-query';
import { formOfCase, formOfNewCase, inputOf, type CaseForm } from './case-form';
import { EditConsequences } from './edit-consequences';
import { PatientFields } from './patient-fields';

const CREATE = graphql(`
  mutation CreateTestCase(
    $fhir: FhirRelease
    $url: String!
    $name: String!
    $input: TestCaseInput!
  ) {
    createTestCase(fhir: $fhir, url: $url, name: $name, input: $input) {
      name
    }
  }
`);
const EDIT = graphql(`
  mutation EditTestCase($id: ID!, $ifMatch: String, $input: TestCaseInput!) {
    editTestCase(id: $id, ifMatch: $ifMatch, input: $input) {
      name
    }
  }
`);

const PARTS = [
  ['data', 'Data'],
  ['expected', 'Expected'],
  ['parameters', 'Parameters'],
] as const;
type Part = (typeof PARTS)[number][0];

const hintsFor = (type: string): Record<Part, string> => ({
  data: 'A list of resources, or a Bundle, with one Patient. Use invented data only.',
  expected: `A ${type === 'Measure' ? 'MeasureReport' : 'Parameters resource'}. You can leave it empty, save, and then accept the results.`,
  parameters: "A Parameters resource with values for the CQL's parameters, or empty.",
});

/** The server's own message would not say which of the three texts is at fault. */
function demandJson(form: CaseForm) {
  for (const [part, label] of PARTS.filter(([it]) => it === 'data' || form[it].trim())) {
    try {
      parseJson(form[part], { maxDepth: 512 });
    } catch (error) {
      throw new Error(`${label}: ${(error as Error).message}`, { cause: error });
    }
  }
}

interface UnsavedCase {
  form: CaseForm;
  /** Of the stored case when the edit began. It guards against overwriting someone else's edit. */
  digest: string | undefined;
}

function Editor({ artifact, ...props }: TabProps & { initial: CaseForm; stored?: CaseResult }) {
  // A later load must not renew the digest.
  const [{ initial, stored }] = useState(props);
  const place = `${pageOf(artifact)} case ${initial.name}`;
  const [resumed] = useState(() => unsavedWorkAt(place) as UnsavedCase | null);
  const digest = resumed?.digest ?? stored?.case.digest;
  const [form, setForm] = useState(resumed?.form ?? initial);
  const [part, setPart] = useState<Part>('data');
  /** Counts the times that the data was changed from outside its editor. */
  const [resetCount, setResetCount] = useState(0);
  const { write } = useUrlState();
  const { run, isBusy, error } = useAction();
  const unsaved = useMemo(() => (form === initial ? undefined : { form, digest }), [form]);
  useUnsavedWork(place, unsaved);

  const set = (field: keyof CaseForm, text: string) => setForm((it) => ({ ...it, [field]: text }));
  const bound = (field: keyof CaseForm) => ({
    value: form[field],
    onChange: ({ target }: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>) =>
      set(field, target.value),
  });
  async function save() {
    demandJson(form);
    const [name, input] = [form.name.trim(), inputOf(form, initial)];
    if (stored?.case.id) await request(EDIT, { id: stored.case.id, ifMatch: digest, input });
    else await request(CREATE, { fhir: artifact.fhir, url: artifact.url ?? '', name, input });
    forgetUnsavedWork(place);
    await queryClient.invalidateQueries();
    write({ edit: undefined, case: name, q: undefined, outcome: undefined });
  }
  function cancel() {
    forgetUnsavedWork(place);
    write({ edit: undefined });
  }

  return (
    <div className="with-list">
      <Card title={stored ? 'Edit the case' : 'Add a case'}>
        <Form onSubmit={() => run(save)}>
          {resumed && <p className="notice info">This is your unsaved work. Cancel discards it.</p>}
          <Field label="Name" hint="It cannot be changed later.">
            <input {...bound('name')} required readOnly={stored !== undefined} />
          </Field>
          <Field label="Description">
            <textarea {...bound('description')} rows={4} />
          </Field>
          <PatientFields
            data={form.data}
            onChange={(data) => {
              set('data', data);
              setResetCount(resetCount + 1);
            }}
          />
          <div className="halves">
            <Field label="Period starts">
              <input {...bound('start')} placeholder="2026-01-01" required={form.end !== ''} />
            </Field>
            <Field label="Period ends">
              <input {...bound('end')} placeholder="2026-12-31" required={form.start !== ''} />
            </Field>
          </div>
          <Field label="Evaluated at" hint="What Now() gives. By default, the end of the period.">
            <input {...bound('evaluatedAt')} />
          </Field>
          <ErrorNotice error={error} />
          <div className="row">
            <button className="primary" disabled={isBusy}>
              Save the case
            </button>
            <button type="button" onClick={cancel}>
              Cancel
            </button>
          </div>
          <div className="stack notes">
            <EditConsequences files={stored?.case.file ? [stored.case.file] : []} />
          </div>
        </Form>
      </Card>
      <div className="stack">
        <div className="row">
          <ToggleGroup label="Part of the case" options={PARTS} value={part} onChange={setPart} />
          <small>{hintsFor(artifact.resourceType)[part]}</small>
        </div>
        <div className="card">
          <CodeEditor
            key={`${part} ${resetCount}`}
            language="json"
            label={`JSON of the ${part}`}
            text={form[part]}
            onChange={(text) => set(part, text)}
          />
        </div>
      </div>
    </div>
  );
}

interface Props extends TabProps {
  address: SuiteAddress;
  isNew: boolean;
  /** The case to edit, or one that a new case is modelled on. */
  name: string | undefined;
}

export default function CaseEditor({ artifact, address, isNew, name }: Props) {
  const [first] = useState(name);
  const loaded = useServerQuery(['edited-case', address, first], async () =>
    first === undefined ? null : loadCase(address, first),
  );
  return (
    <Loaded from={loaded}>
      {(result) =>
        isNew ? (
          <Editor artifact={artifact} initial={formOfNewCase(result)} />
        ) : result ? (
          <Editor artifact={artifact} initial={formOfCase(result)} stored={result} />
        ) : (
          <Empty title="There is no such case">It may have been removed.</Empty>
        )
      }
    </Loaded>
  );
}
