import { useState } from 'react';
import { Link, useParams } from 'react-router';
import { labelOf, pageOf } from '../api/artifact';
import { useGraphqlQuery } from '../api/queries';
import type { GateActions } from '../review/gates/gate-list';
import { OutcomeNotice } from '../review/outcome-notice';
import { PeopleCard } from '../review/page/people-card';
import { ReasonCard } from '../review/page/reason-card';
import { ReviewPage } from '../review/page/review-page';
import { canBeSubmitted, SubmitButton } from '../review/submit-button';
import { ScopeContext, useViewer } from '../shell/viewer';
import { OutsiderNote } from '../teams/outsider-note';
import { TeamBadges } from '../teams/team-badges';
import { ImpactCard } from '../test-cases/review/impact-card';
import { Badge } from '../ui/badge';
import { Empty, Loaded } from '../ui/loading-states';
import { Time } from '../ui/time';
import { Title } from '../ui/title';
import { CHANGE_SET, membersOf, type ChangeSet } from './change-set-query';
import { DeclareExternalButton, EditReasonButton } from './editing';
import { ReleaseChangeSetButton } from './release-button';
import { WaiveButton, WaiveCaseButton, Waivers } from './waivers';

interface Props {
  changeSet: ChangeSet;
}

function Head({ changeSet }: Props) {
  const { id, title, fhir, status, author, createdAt, updatedAt, guide, review } = changeSet;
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
        <TeamBadges teams={changeSet.teams} />
        <span className="muted">
          Opened by <strong>{author}</strong>, <Time at={createdAt} />
          {updatedAt.slice(0, 16) !== createdAt.slice(0, 16) && (
            <>
              {' '}
              · Updated <Time at={updatedAt} />
            </>
          )}
          {guide && (
            <>
              {' '}
              ·{' '}
              <Link to={pageOf(guide)}>
                {labelOf(guide)} {guide.version}
              </Link>
            </>
          )}
        </span>
      </div>
      {status === 'open' && <OutsiderNote />}
    </>
  );
}

function useGateActions(changeSet: ChangeSet): GateActions {
  const { may } = useViewer();
  const { id } = changeSet;
  return {
    forRule: (problems) =>
      may('waive') && problems[0]?.waivable && <WaiveButton id={id} problems={problems} />,
    forProblem: ({ flaws: [first] }) =>
      may('edit') &&
      first?.external && <DeclareExternalButton changeSet={changeSet} prefix={first.external} />,
    forCase: (testCase, member) =>
      may('waive') && <WaiveCaseButton id={id} testCase={testCase} member={member} />,
  };
}

function ChangeSetView({ changeSet }: Props) {
  const { id, description, status, endedBy, externals, waivers, review, comments } = changeSet;
  const { may } = useViewer();
  const subject = { changeSetId: id };
  const isOpen = status === 'open';
  const mayEdit = isOpen && may('edit');
  return (
    <>
      <Head changeSet={changeSet} />
      <ReviewPage
        subject={subject}
        review={review}
        isDecidedHere={isOpen}
        members={membersOf(changeSet)}
        threads={comments}
        lead={
          <>
            <ReasonCard
              description={description}
              review={review}
              hint={mayEdit ? 'Reviewers read it first.' : ''}
              action={mayEdit && <EditReasonButton changeSet={changeSet} />}
            />
            {isOpen && may('read-tests') && <ImpactCard subject={subject} />}
          </>
        }
        empty={
          <Empty title="It has no members">
            Add a draft with <code>canonry add {id} CANONICAL</code>.
          </Empty>
        }
        gateActions={useGateActions(changeSet)}
        externalPrefixes={externals}
        waivers={{ count: waivers.length, view: <Waivers changeSet={changeSet} /> }}
        people={
          <PeopleCard
            review={review}
            nobody={isOpen && 'Nobody yet'}
            more={{ [status === 'released' ? 'Released by' : 'Closed by']: endedBy }}
          />
        }
      />
    </>
  );
}

export default function ChangeSetPage() {
  const { id = '' } = useParams();
  return (
    <Loaded from={useGraphqlQuery(CHANGE_SET, { id })}>
      {({ changeSet }) =>
        changeSet ? (
          <ScopeContext value={{ owners: changeSet.teams, permissions: changeSet.permissions }}>
            <ChangeSetView key={id} changeSet={changeSet} />
          </ScopeContext>
        ) : (
          <Empty title="There is no such change set">
            <Link to="/reviews">See the open ones</Link>
          </Empty>
        )
      }
    </Loaded>
  );
}
