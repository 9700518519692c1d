import { useId } from 'react';
import { Field } from '../../ui/forms/form';
import type { Question } from './template';

interface Props {
  question: Question;
  value: string;
  fault: string | undefined;
  onChange: (value: string) => void;
}

const Options = ({ of }: { of: Record<string, string> }) =>
  Object.entries(of).map(([value, words]) => (
    <option key={value} value={value}>
      {words}
    </option>
  ));

export function QuestionField({ question, value, fault, onChange }: Props) {
  const { name, label, hint, options, suggestions, rows, isShort, isOptional } = question;
  const listId = useId();
  const bound = {
    name,
    value,
    'aria-required': !isOptional,
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value),
  };
  return (
    <div className={isShort ? 'short' : undefined}>
      <Field label={isOptional ? `${label} (optional)` : label} hint={hint} error={fault}>
        {options ? (
          <select {...bound}>
            <Options of={options} />
          </select>
        ) : rows ? (
          <textarea {...bound} rows={rows} />
        ) : (
          <input {...bound} list={suggestions && listId} autoComplete="off" />
        )}
      </Field>
      {suggestions && (
        <datalist id={listId}>
          <Options of={suggestions} />
        </datalist>
      )}
    </div>
  );
}
