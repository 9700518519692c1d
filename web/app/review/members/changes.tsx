import { Link } from 'react-router';
import { pageOf } from '../../api/artifact';
import { AnchorLink } from '../../ui/anchor';
import { Card } from '../../ui/card';
import { FieldChanges } from '../field-changes';
import type { Thread } from '../review-query';
import { ThreadView } from '../thread';
import { changeOf, CommentedFields } from './commented-fields';
import type { Comparison } from './comparison';
import type { Member } from './member';
import { NewContents } from './new-contents';
import { ToolChanges } from './tool-changes';

const REASONS_AT_MOST = 10;

function BreakingChanges({ of }: { of: NonNullable<Comparison['difference']> }) {
  const hidden = of.breakingChanges.length - REASONS_AT_MOST;
  return (
    <div className="notice warn">
      <strong>
        This may break those who use it
        {of.understated && ', though its version number says otherwise'}
      </strong>
      <ul>
        {of.breakingChanges.slice(0, REASONS_AT_MOST).map((change) => (
          <li key={change}>{change}</li>
        ))}
      </ul>
      {hidden > 0 && <p>And {hidden} more.</p>}
    </div>
  );
}

interface Props {
  member: Member;
  comparison: Comparison;
  threads: Thread[];
  /** The page shows them apart. Without this, it could seem that nothing has changed. */
  hasCaseChanges: boolean;
}

/** What people changed in one member, with each thread beside what it is about. */
export function Changes({ member, comparison, threads, hasCaseChanges }: Props) {
  const { fhir, type, id, artifact, previous, before, after } = member;
  const { kindReview, contentDiff, difference, written, fields, labelOf } = comparison;
  const onContent = threads.filter((thread) => contentDiff?.showsThread?.(thread));
  const unplaced = threads.filter((it) => !onContent.includes(it) && !changeOf(it, fields));
  return (
    <div className="stack">
      {!before && (
        <p className="muted">
          There is no earlier release to compare with, so all of it is new.{' '}
          <Link to={pageOf({ fhir, resourceType: type, id })}>Read it on its own page</Link>
        </p>
      )}
      {before && hasCaseChanges && (
        <p className="notice info">
          <AnchorLink id="cases">Its test cases have changed</AnchorLink>.
        </p>
      )}
      {before && !hasCaseChanges && !contentDiff && written.length === 0 && (
        <p className="muted">Nothing that people write differs.</p>
      )}
      {previous && difference && difference.breakingChanges.length > 0 && (
        <BreakingChanges of={difference} />
      )}
      {contentDiff ? contentDiff.render(onContent) : !before && <NewContents member={member} />}
      {fields.length > 0 && (
        <Card title="Fields" flush>
          {artifact ? (
            <CommentedFields
              artifact={artifact}
              changes={fields}
              labelOf={labelOf}
              threads={threads}
            />
          ) : (
            <FieldChanges changes={fields} labelOf={labelOf} />
          )}
        </Card>
      )}
      {difference && kindReview?.renderBelowFields?.(difference)}
      {artifact &&
        unplaced.map((thread) => <ThreadView key={thread.id} subject={artifact} thread={thread} />)}
      {artifact && before && (
        <ToolChanges
          sides={{ fhir, source: before.revision, target: after.revision }}
          written={written}
        />
      )}
    </div>
  );
}
