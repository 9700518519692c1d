import { useId } from 'react';

const ANSWERS = [
  [false, 'No, it is for real use'],
  [true, 'Yes, it is for testing or teaching'],
] as const;

/** A tick box could not tell "no" from "not said", and a release needs it said. */
export function ExperimentalField({
  value,
  onChange,
}: {
  value: unknown;
  onChange: (value: boolean) => void;
}) {
  const name = useId();
  return (
    <fieldset>
      <legend>Experimental</legend>
      {ANSWERS.map(([answer, label]) => (
        <label key={label} className="check">
          <input
            type="radio"
            name={name}
            checked={value === answer}
            onChange={() => onChange(answer)}
          />
          {label}
        </label>
      ))}
      {typeof value !== 'boolean' && <small>Not said yet. A release may require it.</small>}
    </fieldset>
  );
}
