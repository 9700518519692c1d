import { useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { hasStatus } from '../../api/http';
import { refetchAll } from '../../api/queries';
import { useAction } from '../../api/use-action';
import { useViewer } from '../../shell/viewer';
import { Card } from '../../ui/card';
import { Field } from '../../ui/forms/form';
import { ErrorNotice } from '../../ui/loading-states';
import type { Review } from '../review-query';
import { approve, isChangeSet, requestChanges, type Subject } from '../subject';

export function ReviewDecision({ subject, review }: { subject: Subject; review: Review }) {
  const { isMe } = useViewer();
  const [note, setNote] = useState('');
  // On a narrow screen the note is hidden until it is wanted.
  const [showsNote, setShowsNote] = useState(false);
  const noteField = useRef<HTMLTextAreaElement>(null);
  // The page reloads after each comment. A decision is on what the reviewer knows of.
  const [known, setKnown] = useState(review);
  const { run, isBusy, error } = useAction();
  const hasApproved = review.approvals.some(({ user }) => isMe(user));
  const isEditor = review.lastEditors.some(isMe);
  const text = note.trim();

  const decide = (send: () => Promise<unknown>) =>
    run(() =>
      send()
        .then(() => {
          setNote('');
          setShowsNote(false);
        })
        .finally(refetchAll),
    );
  function askForNote() {
    flushSync(() => setShowsNote(true));
    noteField.current?.focus();
  }
  function holdBack() {
    if (text !== '') {
      decide(() => requestChanges(subject, known.approvalDigest, text));
      return;
    }
    askForNote();
    run(() => Promise.reject(new Error('Say in the note what should change.')));
  }
  const hasChangedSinceRead = known.approvalDigest !== review.approvalDigest;
  return (
    <div className={showsNote || note ? 'verdict with-note' : 'verdict'}>
      <Card title="Your review">
        {hasApproved && (
          <p className="notice good" role="status">
            You have approved this content.
          </p>
        )}
        {isEditor && (
          <p className="muted">
            You wrote or edited this content, so someone else must approve it.
          </p>
        )}
        <Field label="Note">
          <textarea
            ref={noteField}
            rows={2}
            value={note}
            onChange={({ target }) => setNote(target.value)}
          />
        </Field>
        {!hasStatus(error, 412) && <ErrorNotice error={error} />}
        {hasChangedSinceRead ? (
          <>
            <p className="notice warn" role="alert">
              {known.digest === review.digest
                ? 'A comment for the release, or a dependency, changed while you were reading. This page is now up to date.'
                : `The ${isChangeSet(subject) ? 'change set' : 'draft'} was edited while you were reading. This page now shows the new content.`}
            </p>
            <button onClick={() => setKnown(review)}>I have read it again</button>
          </>
        ) : (
          <div className="row">
            {!hasApproved && !isEditor && (
              <button
                className="primary"
                disabled={isBusy}
                onClick={() =>
                  decide(() => approve(subject, known.approvalDigest, text || undefined))
                }
              >
                Approve
              </button>
            )}
            <button disabled={isBusy} onClick={holdBack}>
              Request changes
            </button>
            <button
              className="add-note"
              aria-expanded={showsNote}
              onClick={() => (showsNote ? setShowsNote(false) : askForNote())}
            >
              Note
            </button>
          </div>
        )}
      </Card>
    </div>
  );
}
