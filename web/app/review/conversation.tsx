import { isReleased, type ArtifactSummary } from '../api/artifact';
import { useViewer } from '../shell/viewer';
import { Card } from '../ui/card';
import { inWords } from '../ui/format-text';
import { Field } from '../ui/forms/form';
import { SignInLink } from '../ui/loading-states';
import { Markdown } from '../ui/markdown';
import { Time } from '../ui/time';
import { CommentForm } from './comment-form';
import type { Review, Thread } from './review-query';
import { isChangeSet, type Subject } from './subject';
import { ThreadView } from './thread';

const FIELDS = [
  'title',
  'name',
  'version',
  'url',
  'description',
  'purpose',
  'publisher',
  'copyright',
];

const EVENT_LABELS: Record<string, string | undefined> = {
  submit: 'submitted it for review',
  review: 'reviewed it',
  'request-changes': 'requested changes',
  approve: 'approved',
};

function ReviewEvent({
  step,
  digest,
  hasLapsed,
}: {
  step: Review['steps'][number];
  digest: string | null;
  /** An approval can stop counting without an edit, as when a reference moves. */
  hasLapsed: boolean;
}) {
  const isVoid = step.kind === 'approve' && digest !== null && step.digest !== digest;
  return (
    <div className={`review-event ${step.kind}`}>
      <p>
        <strong>{step.user}</strong> {EVENT_LABELS[step.kind] ?? step.kind}
        {isVoid && ' an earlier revision'}
        {!isVoid && hasLapsed && ', which no longer counts'}{' '}
        <small>
          <Time at={step.at} />
        </small>
      </p>
      {step.text && <Markdown text={step.text} />}
    </div>
  );
}

const TargetAndKind = ({ artifact }: { artifact: ArtifactSummary }) => (
  <>
    <div className="fields">
      <Field label="About">
        <select name="target">
          <option value="">The whole artifact</option>
          {FIELDS.map((field) => (
            <option key={field} value={`#${artifact.resourceType}.${field}`}>
              {inWords(field)}
            </option>
          ))}
        </select>
      </Field>
      <Field label="Kind">
        <select name="kind">
          <option value="review">Review: a thread to resolve</option>
          <option value="documentation">Documentation</option>
          <option value="guidance">Guidance</option>
        </select>
      </Field>
    </div>
    <small>
      {isReleased(artifact)
        ? 'A release never changes, so a new comment stays beside it.'
        : 'Documentation and guidance are written into the release only if they come before the approvals.'}
    </small>
  </>
);

const ThreadChoice = () => (
  <label className="check">
    <input type="checkbox" name="kind" value="review" />
    Open a thread, which must be resolved before the release
  </label>
);

export function Conversation({
  subject,
  review,
  threads,
}: {
  subject: Subject;
  review: Review;
  threads: Thread[];
}) {
  const { may, user } = useViewer();
  const hasLapsed = ({ kind, user: by }: Review['steps'][number]) =>
    kind === 'approve' && review.digest !== null && !review.approvals.some((it) => it.user === by);
  const events = [
    ...review.steps.map((step, index) => ({
      at: step.at,
      view: (
        <ReviewEvent key={index} step={step} digest={review.digest} hasLapsed={hasLapsed(step)} />
      ),
    })),
    ...threads.map((thread) => ({
      at: thread.authoredOn ?? '',
      view: <ThreadView key={thread.id} subject={subject} thread={thread} />,
    })),
  ].sort((a, b) => a.at.localeCompare(b.at));
  return (
    <Card title="Conversation">
      {events.length === 0 && <p className="muted">Nothing here yet.</p>}
      {events.map(({ view }) => view)}
      {user === null && (
        <p className="muted">
          <SignInLink /> to take part.
        </p>
      )}
      {may('comment') && (
        <CommentForm subject={subject} label="Add a comment">
          {isChangeSet(subject) ? <ThreadChoice /> : <TargetAndKind artifact={subject} />}
        </CommentForm>
      )}
    </Card>
  );
}
