import { pageOf } from '../../api/artifact';
import { useServerQuery } from '../../api/queries';
import { isChangeSet, type Subject } from '../../review/subject';
import { Card } from '../../ui/card';
import { Collapsible } from '../../ui/collapsible';
import { counted } from '../../ui/format-text';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { Loaded } from '../../ui/loading-states';
import { RunProgress } from '../run-progress';
import { ArtifactImpact, ImpactSubject } from './artifact-impact';
import { loadImpacts, type Impact } from './impact-query';
import '../test-cases.css';
import './review.css';

const [AFFECTED_AT_FIRST, LONGEST_OPEN_LIST] = [4, 2];
/** With more changes than this, each effect is one line that unfolds to its patients. */
const MOST_OPEN_CHANGES = 6;

const isAffected = ({ changed, uncompared }: Impact) => changed + uncompared.length > 0;

/** What is said of each of the others, and of several. */
const UNAFFECTED = {
  same: { one: "No patient's result changes", several: "no patient's result changes" },
  untested: {
    one: 'It has no test cases, so the effect is unknown',
    several: 'no test cases, so the effect is unknown',
  },
  first: {
    one: 'It has no earlier release to compare with',
    several: 'no earlier release to compare with',
  },
};

const reasonOf = ({ total, previous }: Impact): keyof typeof UNAFFECTED =>
  total === 0 ? 'untested' : previous === null ? 'first' : 'same';

function countOfTypes(impacts: Impact[]): string {
  const measures = impacts.filter(({ artifact }) => artifact.resourceType === 'Measure').length;
  const libraries = impacts.length - measures;
  return [
    measures > 0 && counted(measures, 'Measure'),
    libraries > 0 && counted(libraries, 'Library', 'Libraries'),
  ]
    .filter(Boolean)
    .join(' and ');
}

function Unaffected({
  impacts,
  one,
  several,
}: {
  impacts: Impact[];
  one: string;
  several: string;
}) {
  const isFolded = impacts.length > LONGEST_OPEN_LIST;
  const list = (
    <ul className="case-rows unaffected">
      {impacts.map((impact) => (
        <li key={pageOf(impact.artifact)}>
          <span>
            <ImpactSubject impact={impact} />
          </span>
          <small>
            {[!isFolded && one, impact.total > 0 && counted(impact.total, 'case')]
              .filter(Boolean)
              .join(' · ')}
          </small>
        </li>
      ))}
    </ul>
  );
  return (
    <li>
      {isFolded ? (
        <Collapsible title={`${countOfTypes(impacts)}: ${several}`}>{list}</Collapsible>
      ) : (
        list
      )}
    </li>
  );
}

function Impacts({ impacts }: { impacts: Impact[] }) {
  const { shown, more } = useShowAll(impacts.filter(isAffected), AFFECTED_AT_FIRST);
  const changes = impacts.flatMap(({ effects }) =>
    effects.flatMap((it) => (it.isDetail ? [] : it.changes)),
  );
  if (impacts.length === 0)
    return <p className="card-body muted">No test case reaches this change.</p>;
  return (
    <ul className="rows impacts" aria-label="Impact">
      {shown.map((impact) => (
        <ArtifactImpact
          key={pageOf(impact.artifact)}
          impact={impact}
          isOpen={changes.length <= MOST_OPEN_CHANGES}
        />
      ))}
      {more && <li>{more}</li>}
      {Object.entries(UNAFFECTED).map(([reason, words]) => {
        const alike = impacts.filter((it) => !isAffected(it) && reasonOf(it) === reason);
        return alike.length > 0 && <Unaffected key={reason} impacts={alike} {...words} />;
      })}
    </ul>
  );
}

interface Props {
  subject: Subject;
  /** For what seldom matters to any logic: there is no card unless a test case reaches it. */
  isOptional?: boolean;
}

/** Whose results a draft or a change set changes. It loads by itself, since it may run many cases. */
export function ImpactCard({ subject, isOptional }: Props) {
  const key = isChangeSet(subject) ? subject : pageOf(subject);
  const loaded = useServerQuery(['impact', key], () => loadImpacts(subject));
  if (isOptional && !loaded.error && !loaded.data?.length) return null;
  const affected = loaded.data?.filter(({ changed }) => changed > 0) ?? [];
  const patients = affected.reduce((sum, { changed }) => sum + changed, 0);
  return (
    <Card
      title="Impact on test patients"
      actions={
        patients > 0 && (
          <span className="badge warn">
            {counted(patients, 'patient')} in {countOfTypes(affected)}
          </span>
        )
      }
      flush
    >
      <Loaded from={loaded} pending={<RunProgress />}>
        {(impacts) => <Impacts impacts={impacts} />}
      </Loaded>
    </Card>
  );
}
