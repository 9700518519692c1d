import { useState, type ReactNode, type RefObject } from 'react';
import { refetchAll } from '../api/queries';
import { useAction } from '../api/use-action';
import { Field, Form, type FormValues } from '../ui/forms/form';
import { ErrorNotice } from '../ui/loading-states';
import { isChangeSet, postComment, type Subject } from './subject';

interface Props {
  subject: Subject;
  label: string;
  target?: string;
  replyTo?: string;
  /** Keeps the text while the form moves from one line to another. */
  unsent?: RefObject<string>;
  /** For one that was opened in place, and goes away again. */
  onClose?: () => void;
  /** Further fields, named `target` and `kind`. */
  children?: ReactNode;
}

export function CommentForm({ subject, label, target, replyTo, unsent, onClose, children }: Props) {
  const { run, isBusy, error } = useAction();
  const [opener] = useState(document.activeElement);
  function keep(text: string) {
    if (unsent) unsent.current = text;
  }
  function close() {
    keep('');
    onClose?.();
    if (onClose && opener instanceof HTMLElement) opener.focus();
  }
  const usualKind = isChangeSet(subject) ? undefined : 'review';
  const post = (entry: FormValues, form: HTMLFormElement) =>
    run(async () => {
      const about = target ?? entry('target');
      await postComment(subject, {
        text: entry('text') ?? '',
        commentType: replyTo === undefined ? (entry('kind') ?? usualKind) : undefined,
        targets: about === undefined ? undefined : [about],
        replyTo,
      });
      form.reset();
      close();
      refetchAll();
    });
  return (
    <Form className="stack comment-form" onSubmit={post}>
      <Field label={label}>
        <textarea
          name="text"
          rows={3}
          required
          autoFocus={onClose !== undefined}
          placeholder="Markdown works here"
          defaultValue={unsent?.current}
          onChange={({ currentTarget }) => keep(currentTarget.value)}
          onKeyDown={({ key, ctrlKey, metaKey, currentTarget }) => {
            if (key === 'Enter' && (ctrlKey || metaKey)) currentTarget.form?.requestSubmit();
          }}
        />
      </Field>
      {children}
      <ErrorNotice error={error} />
      <div className="row end">
        {onClose && (
          <button type="button" onClick={close}>
            Cancel
          </button>
        )}
        <button className="primary" disabled={isBusy}>
          {replyTo ? 'Post reply' : 'Post comment'}
        </button>
      </div>
    </Form>
  );
}
