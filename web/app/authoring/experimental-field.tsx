import { useId } from 'react';
import { EXPERIMENTAL_ANSWERS } from './new/shared-questions';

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
      {Object.entries(EXPERIMENTAL_ANSWERS).map(([answer, label]) => (
        <label key={label} className="check">
          <input
            type="radio"
            name={name}
            checked={value === (answer === 'true')}
            onChange={() => onChange(answer === 'true')}
          />
          {label}
        </label>
      ))}
      {typeof value !== 'boolean' && <small>Not said yet. A release may require it.</small>}
    </fieldset>
  );
}
