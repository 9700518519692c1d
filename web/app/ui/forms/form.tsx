import { cloneElement, useId, type ReactElement, type ReactNode } from 'react';

interface FieldProps {
  label: string;
  hint?: string;
  children: ReactElement<{ id?: string; 'aria-describedby'?: string }>;
}

export function Field({ label, hint, children }: FieldProps) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {cloneElement(children, { id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

/** A form's entries by name, trimmed. One that is empty is undefined. */
export type FormValues = (name: string) => string | undefined;

interface FormProps {
  onSubmit: (entry: FormValues, form: HTMLFormElement) => void;
  className?: string;
  children: ReactNode;
}

export const Form = ({ onSubmit, className = 'stack', children }: FormProps) => (
  <form
    className={className}
    onSubmit={(event) => {
      event.preventDefault();
      const entries = new FormData(event.currentTarget);
      onSubmit(
        (name) => (entries.get(name) as string | null)?.trim() || undefined,
        event.currentTarget,
      );
    }}
  >
    {children}
  </form>
);
