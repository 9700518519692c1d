import { useEffect, useId, useRef, useState, type ReactNode } from 'react';
import { refetchAll } from '../../api/queries';
import { useAction } from '../../api/use-action';
import { ErrorNotice } from '../loading-states';
import { Form, type FormValues } from './form';

interface Props {
  /** On the button that opens the dialog. */
  label: string;
  title: string;
  /** On the button that goes ahead. */
  verb: string;
  tone?: 'primary' | 'danger';
  /** For a button that is repeated down a page. */
  isQuiet?: boolean;
  isBlocked?: boolean;
  onConfirm: (entry: FormValues) => Promise<unknown>;
  children: ReactNode;
}

function Dialog({
  title,
  verb,
  tone,
  isBlocked,
  onConfirm,
  onClose,
  children,
}: Props & { onClose: () => void }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const { run, isBusy, error } = useAction();
  useEffect(() => dialog.current?.showModal(), []);
  useEffect(() => {
    // In a long dialog, the error would be below what is on screen.
    if (error) dialog.current?.scrollTo({ top: dialog.current.scrollHeight });
  }, [error]);
  const confirm = (entry: FormValues) =>
    run(async () => {
      await onConfirm(entry);
      dialog.current?.close();
      refetchAll();
    });
  return (
    <dialog ref={dialog} aria-labelledby={titleId} onClose={onClose}>
      <Form onSubmit={confirm}>
        <h2 id={titleId}>{title}</h2>
        {children}
        <ErrorNotice error={error} />
        <div className="row end">
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          <button
            className={tone === 'danger' ? 'primary danger' : 'primary'}
            disabled={isBusy || isBlocked}
          >
            {verb}
          </button>
        </div>
      </Form>
    </dialog>
  );
}

/** A button that asks before it acts. */
export function ConfirmButton(props: Props) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button className={props.isQuiet ? 'quiet' : props.tone} onClick={() => setOpen(true)}>
        {props.label}
      </button>
      {isOpen && <Dialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}
