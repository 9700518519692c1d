import { useState } from 'react';
import { Link, useParams } from 'react-router';
import { labelOf, pageOf } from '../api/artifact';
import { useGraphqlQuery } from '../api/queries';
import { Conversation } from '../review/conversation';
import { OutcomeNotice } from '../review/outcome-notice';
import { ReviewDecision } from '../review/review-decision';
import { canBeSubmitted, SubmitButton } from '../review/submit-button';
import { useViewer } from '../shell/viewer';
import { CaseChangesCard } from '../test-cases/review/case-changes-card';
import { useChangedSuites } from '../test-cases/review/case-changes-query';
import { ImpactCard } from '../test-cases/review/impact-card';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { DescriptionList } from '../ui/description-list';
import { Empty, Loaded } from '../ui/loading-states';
import { Markdown } from '../ui/markdown';
import { Time } from '../ui/time';
import { Title } from '../ui/title';
import { ChangeSetGates } from './change-set-gates';
import { CHANGE_SET, type ChangeSet } from './change-set-query';
import { Members } from './members';
import { ReleaseChangeSetButton } from './release-button';
import { Waivers } from './waivers';
import './change-set.css';

interface Props {
  changeSet: ChangeSet;
}

function Head({ changeSet }: Props) {
  const { id, title, fhir, status, author, createdAt, review } = changeSet;
  const { may } = useViewer();
  const [warnings, setWarnings] = useState<string[]>([]);
  return (
    <>
      <Title of={`${title} · Change set ${id}`} />
      <div className="artifact-head">
        <div>
          <p className="muted">
            <Link to="/reviews">Reviews</Link> · Change set {id} · FHIR {fhir}
          </p>
          <h1>{title}</h1>
        </div>
        <div className="row">
          {canBeSubmitted(review.state) && may('submit') && (
            <SubmitButton subject={{ changeSetId: id }} name={`change set ${id}`} />
          )}
          {status === 'open' && may('release') && (
            <ReleaseChangeSetButton changeSet={changeSet} onDone={setWarnings} />
          )}
        </div>
        <OutcomeNotice action="Released" warnings={warnings} onDismiss={() => setWarnings([])} />
      </div>
      <div className="row">
        <Badge of={review.state} />
        <span className="muted">
          Opened by <strong>{author}</strong>, <Time at={createdAt} />
        </span>
      </div>
    </>
  );
}

function Standing({ changeSet: { status, endedBy, updatedAt, guide, review } }: Props) {
  const approvers = review.approvals.map(({ user }) => user).join(', ');
  return (
    <Card title="Standing">
      <DescriptionList
        of={{
          Guide: guide && (
            <Link to={pageOf(guide)}>
              {labelOf(guide)} {guide.version}
            </Link>
          ),
          'Written by': review.lastEditors.join(', '),
          Asked: review.assignees.join(', '),
          'Approved by': approvers || (status === 'open' && 'Nobody yet'),
          [status === 'released' ? 'Released by' : 'Closed by']: endedBy,
          Updated: <Time at={updatedAt} />,
        }}
      />
    </Card>
  );
}

const Externals = ({ prefixes }: { prefixes: string[] }) => (
  <Card title="Externals">
    <small>
      What starts with one of these is kept elsewhere, and is not checked. An approval covers this
      list.
    </small>
    <ul className="remarks externals" aria-label="Externals">
      {prefixes.map((prefix) => (
        <li key={prefix} className="mono">
          {prefix}
        </li>
      ))}
    </ul>
  </Card>
);

function ChangeSetView({ changeSet }: Props) {
  const { id, description, status, externals, waivers, review, comments } = changeSet;
  const { may } = useViewer();
  const subject = { changeSetId: id };
  const isOpen = status === 'open';
  const changedSuites = useChangedSuites(subject);
  return (
    <>
      <Head changeSet={changeSet} />
      <div className="with-side">
        <div className="stack">
          {description && (
            <Card title="Description">
              <Markdown text={description} />
            </Card>
          )}
          {isOpen && may('read-tests') && <ImpactCard subject={subject} />}
          {isOpen && (
            <Card title="Before it can be released">
              <ChangeSetGates id={id} />
            </Card>
          )}
          <CaseChangesCard loaded={changedSuites} />
          <Members changeSet={changeSet} changedSuites={changedSuites.data ?? []} />
          <Conversation subject={subject} review={review} threads={comments} />
        </div>
        <div className="stack">
          {isOpen && may('approve') && <ReviewDecision subject={subject} review={review} />}
          <Standing changeSet={changeSet} />
          {waivers.length > 0 && <Waivers changeSet={changeSet} />}
          {externals.length > 0 && <Externals prefixes={externals} />}
        </div>
      </div>
    </>
  );
}

export default function ChangeSetPage() {
  const { id = '' } = useParams();
  return (
    <Loaded from={useGraphqlQuery(CHANGE_SET, { id })}>
      {({ changeSet }) =>
        changeSet ? (
          <ChangeSetView key={id} changeSet={changeSet} />
        ) : (
          <Empty title="There is no such change set">
            <Link to="/reviews">See the open ones</Link>
          </Empty>
        )
      }
    </Loaded>
  );
}
