import { useState, type ReactNode } from 'react';
import { Card } from '../../ui/card';
import { Markdown } from '../../ui/markdown';
import { Time } from '../../ui/time';
import type { Review } from '../review-query';

/** A longer reason is cut, so that the impact stays on the first screen. */
const [LONGEST_WHOLE, MOST_LINES] = [700, 8];

interface Props {
  /** A change set's. A single draft has only what its submitter said. */
  description: string | null;
  review: Review;
  /** Shown if there is no reason. */
  hint: string;
  action?: ReactNode;
}

export function ReasonCard({ description, review, hint, action }: Props) {
  const [isWhole, setWhole] = useState(false);
  const submissions = review.steps.filter(({ kind, text }) => kind === 'submit' && text);
  // The first submission says why, and the last what was done about the review since.
  const notes = submissions.filter(
    (step, index) =>
      step.text !== description && (step === submissions.at(-1) || (index === 0 && !description)),
  );
  const all = [description, ...notes.map((step) => step.text)].join('\n\n').trim();
  const isCut = !isWhole && (all.length > LONGEST_WHOLE || all.split('\n').length > MOST_LINES);
  return (
    <Card title="Reason" actions={action} flush>
      <div
        className={`card-body stack reason ${isCut ? 'cut' : ''}`}
        onFocus={() => setWhole(true)}
      >
        {all === '' && <p className="muted">No reason was given. {hint}</p>}
        {description && <Markdown text={description} />}
        {notes.map((step) => (
          <div key={step.at}>
            <Markdown text={step.text ?? ''} />
            <small>
              {step.user}, on submitting it, <Time at={step.at} />
            </small>
          </div>
        ))}
      </div>
      {isCut && (
        <button className="more" onClick={() => setWhole(true)}>
          Read the whole reason
        </button>
      )}
    </Card>
  );
}
