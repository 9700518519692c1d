import type { Listed } from '../api/artifact';
import { useViewer } from '../shell/viewer';
import { Card } from '../ui/card';
import { Field } from '../ui/form';
import { SignInLink } from '../ui/loaded';
import { Markdown } from '../ui/markdown';
import { Time } from '../ui/time';
import { inWords } from '../ui/wording';
import { Composer } from './composer';
import type { Reviewed, Thread } from './review-query';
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

const DEEDS: Record<string, string | undefined> = {
  submit: 'submitted it for review',
  review: 'reviewed it',
  'request-changes': 'requested changes',
  approve: 'approved',
};

function Step({
  step,
  digest,
}: {
  step: Reviewed['review']['steps'][number];
  digest: string | null;
}) {
  const isVoid = step.kind === 'approve' && digest !== null && step.digest !== digest;
  return (
    <div className={`step ${step.kind}`}>
      <p>
        <strong>{step.user}</strong> {DEEDS[step.kind] ?? step.kind}
        {isVoid && ' an earlier revision'}{' '}
        <small>
          <Time at={step.at} />
        </small>
      </p>
      {step.text && <Markdown text={step.text} />}
    </div>
  );
}

export function Conversation({
  artifact,
  review,
  threads,
}: {
  artifact: Listed;
  review: Reviewed['review'];
  threads: Thread[];
}) {
  const { may, user } = useViewer();
  const events = [
    ...review.steps.map((step, index) => ({
      at: step.at,
      view: <Step key={index} step={step} digest={review.digest} />,
    })),
    ...threads.map((thread) => ({
      at: thread.authoredOn ?? '',
      view: <ThreadView key={thread.id} artifact={artifact} thread={thread} />,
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
        <Composer artifact={artifact} label="Add a comment">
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
                <option value="documentation">Documentation: kept in the release</option>
                <option value="guidance">Guidance: kept in the release</option>
              </select>
            </Field>
          </div>
        </Composer>
      )}
    </Card>
  );
}
