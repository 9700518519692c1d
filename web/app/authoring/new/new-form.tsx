import { useEffect, useRef, useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { useAction } from '../../api/use-action';
import { Card } from '../../ui/card';
import { Form } from '../../ui/forms/form';
import { forgetUnsavedWork, unsavedWorkAt, useUnsavedWork } from '../../ui/hooks/use-unsaved-work';
import { ErrorNotice } from '../../ui/loading-states';
import { PageHeading } from '../../ui/title';
import { createFrom } from './create';
import { faultsOf, formStateOf, type Faults, type Typed } from './form-state';
import { rememberHabits, storedHabits } from './habits';
import { QuestionField } from './question-field';
import type { Template } from './template';

export function NewForm({ type, template }: { type: string; template: Template }) {
  const place = `/new ${type}`;
  const [typed, setTyped] = useState(
    () => (unsavedWorkAt(place) ?? undefined) as Typed | undefined,
  );
  const [habits] = useState(storedHabits);
  /** The last attempt that failed: what was typed then, and what the server found in it. */
  const [refusal, setRefusal] = useState<{ typed: Typed | undefined; faults: Faults }>();
  const { run, isBusy, error } = useAction();
  const navigate = useNavigate();
  const holder = useRef<HTMLDivElement>(null);
  useUnsavedWork(place, typed);
  useEffect(() => {
    holder.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus();
  }, [refusal]);

  const form = formStateOf(type, template, habits, typed ?? {});
  const serverFaults = refusal?.typed === typed ? refusal?.faults : undefined;
  const faults = refusal ? { ...serverFaults, ...faultsOf(form) } : {};

  async function create() {
    const isFilled = Object.keys(faultsOf(form)).length === 0;
    const outcome = isFilled ? await createFrom(template, form) : { faults: {} };
    if ('faults' in outcome) {
      setRefusal({ typed, faults: outcome.faults });
      return;
    }
    rememberHabits(form.answer);
    forgetUnsavedWork(place);
    await navigate(outcome.page);
  }

  return (
    <div ref={holder} className="stack new-form">
      <PageHeading title={`New ${template.label.toLowerCase()}`} lead={template.purpose} />
      <Form onSubmit={() => run(create)}>
        {form.sections.map(({ title, questions }) => (
          <Card key={title} title={title}>
            <div className="questions">
              {questions.map((question) => (
                <QuestionField
                  key={question.name}
                  question={question}
                  value={form.shown(question.name)}
                  fault={faults[question.name]}
                  onChange={(value) => setTyped((now) => ({ ...now, [question.name]: value }))}
                />
              ))}
            </div>
          </Card>
        ))}
        <p className="muted">It starts as a draft. {template.nextStep}</p>
        <ErrorNotice error={error} />
        <div className="row">
          <button className="primary" disabled={isBusy}>
            Create the draft
          </button>
          <Link className="button" to="/new" onClick={() => forgetUnsavedWork(place)}>
            Cancel
          </Link>
          <span className="muted" role="status">
            {isBusy && 'Checking it…'}
          </span>
        </div>
      </Form>
    </div>
  );
}
