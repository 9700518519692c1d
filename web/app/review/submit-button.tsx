import { ConfirmButton } from '../ui/forms/confirm-button';
import { Field } from '../ui/forms/form';
import { submit, type Subject } from './subject';

export const canBeSubmitted = (state: string | undefined): boolean =>
  state === 'editing' || state === 'changes-requested';

interface Props {
  subject: Subject;
  name: string;
  onDone?: () => unknown;
}

export const SubmitButton = ({ subject, name, onDone }: Props) => (
  <ConfirmButton
    label="Submit for review"
    title={`Submit ${name} for review`}
    verb="Submit"
    tone="primary"
    onConfirm={async (entry) => {
      const reviewers = entry('reviewers')
        ?.split(/\s*,\s*/)
        .filter(Boolean);
      await submit(subject, { text: entry('text'), reviewers });
      await onDone?.();
    }}
  >
    <Field label="What should reviewers know?">
      <textarea name="text" rows={3} />
    </Field>
    <Field label="Reviewers" hint="User names, with commas between. Leave it empty to ask anyone.">
      <input name="reviewers" />
    </Field>
  </ConfirmButton>
);
