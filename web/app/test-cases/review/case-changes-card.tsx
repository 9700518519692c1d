import { Link } from 'react-router';
import { labelOf, pageOf, type ArtifactSummary } from '../../api/artifact';
import type { QueryState } from '../../api/queries';
import { FieldChanges } from '../../review/field-changes';
import { Badge } from '../../ui/badge';
import { BreakableName } from '../../ui/breakable-name';
import { Card } from '../../ui/card';
import { Collapsible } from '../../ui/collapsible';
import { capitalised, counted } from '../../ui/format-text';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { Loaded } from '../../ui/loading-states';
import { titleOfCase } from '../case-text';
import type { CaseChange, ChangedSuite } from './case-changes-query';
import { CaseLink } from './case-links';
import '../test-cases.css';
import './review.css';

const [CHANGES_AT_FIRST, ADDED_AT_FIRST, MOST_OPEN_FIELDS] = [8, 10, 3];

interface Props {
  artifact: ArtifactSummary;
  changes: CaseChange[];
}

function Expectations({ of }: { of: CaseChange['expectations'] }) {
  const { shown, more } = useShowAll(of, 6);
  return (
    <>
      <ul className="expectations" aria-label="Expected results">
        {shown.map(({ what, before, after }) => (
          <li key={what}>
            Expected {what}: <del>{before ?? 'nothing'}</del> → <ins>{after ?? 'nothing'}</ins>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

function ChangedCase({ artifact, of }: { artifact: ArtifactSummary; of: CaseChange }) {
  const { change, expectations, changes } = of;
  return (
    <div className="effect">
      <div className="changed-case">
        <Badge of={change} />
        {change === 'removed' ? (
          <span className="clamped" title={of.name}>
            {titleOfCase(of)}
          </span>
        ) : (
          <CaseLink artifact={artifact} of={of} />
        )}
      </div>
      {expectations.length > 0 &&
        (change === 'removed' ? (
          <small className="clamped">
            It expected {expectations.map(({ what, before }) => `${what}: ${before}`).join(', ')}
          </small>
        ) : (
          <Expectations of={expectations} />
        ))}
      {changes.length > 0 && (
        <Collapsible
          title={`${counted(changes.length, 'change')} to its content`}
          isOpen={changes.length <= MOST_OPEN_FIELDS}
        >
          <FieldChanges
            changes={changes}
            labelOf={(path) => capitalised(path).replaceAll('.', ' › ')}
          />
        </Collapsible>
      )}
    </div>
  );
}

function AddedCases({ artifact, changes, lead = '' }: Props & { lead?: string }) {
  const { shown, more } = useShowAll(changes, ADDED_AT_FIRST);
  const unchecked = changes.filter(({ expectations }) => expectations.length === 0).length;
  const remark = unchecked > 0 ? `, ${unchecked} with nothing expected` : '';
  return (
    <Collapsible title={`${lead}${counted(changes.length, 'case')} added${remark}`}>
      <ul className="case-rows">
        {shown.map((it) => (
          <li key={it.name}>
            <CaseLink artifact={artifact} of={it} />
          </li>
        ))}
      </ul>
      {more}
    </Collapsible>
  );
}

function SuiteChanges({ artifact, changes }: Props) {
  const added = changes.filter(({ change }) => change === 'added');
  const others = changes.filter(({ change }) => change !== 'added');
  const { shown, more } = useShowAll(others, CHANGES_AT_FIRST);
  if (others.length === 0)
    return (
      <li className="only-added">
        <AddedCases
          artifact={artifact}
          changes={added}
          lead={`${labelOf(artifact)} (${artifact.resourceType}): `}
        />
      </li>
    );
  return (
    <li className="artifact-impact">
      <h3>
        <Link to={pageOf(artifact, 'tests')}>
          <BreakableName name={labelOf(artifact)} />
        </Link>{' '}
        <small>{artifact.resourceType}</small>
      </h3>
      {shown.map((it) => (
        <ChangedCase key={it.name} artifact={artifact} of={it} />
      ))}
      {more}
      {added.length > 0 && <AddedCases artifact={artifact} changes={added} />}
    </li>
  );
}

/** A case that is changed or removed can hide a fault, so those are shown in full, and first. */
export function CaseChangesCard({ loaded }: { loaded: QueryState<ChangedSuite[]> }) {
  const onlyAdds = ({ caseChanges }: ChangedSuite) =>
    Number(caseChanges.every(({ change }) => change === 'added'));
  return (
    <Loaded from={loaded} pending={null}>
      {(suites) =>
        suites.length > 0 && (
          <Card title="Changes to test cases" flush>
            <ul className="rows" aria-label="Changes to test cases">
              {suites
                .toSorted((a, b) => onlyAdds(a) - onlyAdds(b))
                .map(({ artifact, caseChanges }) => (
                  <SuiteChanges key={pageOf(artifact)} artifact={artifact} changes={caseChanges} />
                ))}
            </ul>
          </Card>
        )
      }
    </Loaded>
  );
}
