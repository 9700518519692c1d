import { cloneElement, useId, type ReactElement, type ReactNode } from 'react';

interface FieldProps {
  label: string;
  hint?: string;
  /** What is wrong with the value. */
  error?: string;
  children: ReactElement<{ id?: string; 'aria-describedby'?: string; 'aria-invalid'?: boolean }>;
}

export function Field({ label, hint, error, children }: FieldProps) {
  const id = useId();
  const notes = [error && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(' ');
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {cloneElement(children, {
        id,
        'aria-describedby': notes || undefined,
        'aria-invalid': error ? true : undefined,
      })}
      {error && (
        <small id={`${id}-error`} className="field-error" role="alert">
          {error}
        </small>
      )}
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
