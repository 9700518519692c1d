import { Field, type FormValues } from '../../ui/forms/form';
import { LABELS, type TeamSettings } from './team-query';

type ListName = Exclude<keyof TeamSettings, 'approvals'>;

const MOST_ROWS = 8;

/** Not by commas, which a name or a group may hold. */
const linesOf = (text = ''): string[] => text.split('\n').flatMap((line) => line.trim() || []);

export function settingsIn(entry: FormValues): TeamSettings {
  const approvals = entry('approvals');
  return {
    prefixes: linesOf(entry('prefixes')),
    members: linesOf(entry('members')),
    maintainers: linesOf(entry('maintainers')),
    groups: linesOf(entry('groups')),
    vendorPrefixes: linesOf(entry('vendorPrefixes')),
    approvals: approvals === undefined ? null : Number(approvals),
  };
}

export function TeamFields({ team }: { team?: TeamSettings }) {
  const list = (name: ListName, hint: string, placeholder?: string) => (
    <Field label={LABELS[name]} hint={hint}>
      <textarea
        name={name}
        required={name === 'prefixes'}
        rows={Math.min(Math.max((team?.[name].length ?? 0) + 1, 2), MOST_ROWS)}
        defaultValue={team?.[name].join('\n')}
        placeholder={placeholder}
        wrap="off"
        spellCheck={false}
        autoCapitalize="off"
      />
    </Field>
  );
  return (
    <>
      {list(
        'prefixes',
        'One on each line. …/cardio covers …/cardio/Library/A, but not …/cardiology.',
        'http://example.org/fhir/cardio',
      )}
      <div className="fields">
        {list('members', 'One user on each line. Each keeps their role.')}
        {list('maintainers', 'One user on each line. They also release and retire.')}
      </div>
      <div className="fields">
        {list('groups', 'One on each line. Their users are members too.')}
        <Field label={LABELS.approvals} hint="Leave it empty for the server's number.">
          <input name="approvals" type="number" min={0} defaultValue={team?.approvals ?? ''} />
        </Field>
      </div>
      {list(
        'vendorPrefixes',
        'One on each line. Maintainers may release what a guide vendors from there.',
      )}
    </>
  );
}
