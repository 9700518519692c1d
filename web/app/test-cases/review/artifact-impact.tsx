import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { labelOf, pageOf } from '../../api/artifact';
import { BreakableName } from '../../ui/breakable-name';
import { Collapsible } from '../../ui/collapsible';
import { counted } from '../../ui/format-text';
import { useShowAll } from '../../ui/hooks/use-show-all';
import { textOfResult } from '../case-text';
import { CaseLink, useNamedCases } from './case-links';
import type { Effect, Impact } from './impact-query';

const [CASES_AT_FIRST, EFFECTS_AT_FIRST] = [10, 3];

type LinkTo = (name: string) => ReactNode;

export const ImpactSubject = ({ impact: { artifact, isOutside } }: { impact: Impact }) => (
  <>
    <Link to={`${pageOf(artifact, 'tests')}${isOutside ? '?cases=current' : ''}`}>
      <BreakableName name={labelOf(artifact)} />
    </Link>{' '}
    <small>{artifact.resourceType}</small>{' '}
    {isOutside && <span className="badge warn">if it took this change</span>}
  </>
);

function Cases({ of, linkTo }: { of: { name: string; note?: string }[]; linkTo: LinkTo }) {
  const { shown, more } = useShowAll(of, CASES_AT_FIRST);
  return (
    <>
      <ul className="case-rows">
        {shown.map(({ name, note }, index) => (
          <li key={index}>
            {linkTo(name)}
            {note && <small className="mono clamped">{note}</small>}
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

function Effects({ of, linkTo, isOpen }: { of: Effect[]; linkTo: LinkTo; isOpen: boolean }) {
  const { shown, more } = useShowAll(of, EFFECTS_AT_FIRST);
  return (
    <div>
      {shown.map((effect) => (
        <div key={effect.summary} className="effect">
          <Collapsible title={effect.summary} isOpen={isOpen}>
            <Cases
              linkTo={linkTo}
              of={effect.changes.map(({ name, before, after }) => ({
                name,
                note: `${textOfResult(before)} → ${textOfResult(after)}`,
              }))}
            />
          </Collapsible>
        </div>
      ))}
      {more}
    </div>
  );
}

/** One Measure or Library whose results differ, or could not be compared. */
export function ArtifactImpact({ impact, isOpen }: { impact: Impact; isOpen: boolean }) {
  const { artifact, previous, isOutside, effects, total, changed, uncompared } = impact;
  const caseNamed = useNamedCases(artifact);
  const linkTo = (name: string) => <CaseLink artifact={artifact} of={caseNamed(name)} isPresent />;
  const main = effects.filter(({ isDetail }) => !isDetail);
  const inStrata = effects.filter(({ isDetail }) => isDetail);
  return (
    <li className="artifact-impact">
      <div className="row spread">
        <h3>
          <ImpactSubject impact={impact} />
        </h3>
        <small>
          {isOutside
            ? `${artifact.version ?? 'It'} is not part of this change`
            : previous?.version && `Compared with ${previous.version}`}
        </small>
      </div>
      <Effects of={main} linkTo={linkTo} isOpen={isOpen} />
      {inStrata.length > 0 && (
        <Collapsible
          title={`${counted(inStrata.length, 'change')} within strata`}
          isOpen={main.length === 0}
        >
          <Effects of={inStrata} linkTo={linkTo} isOpen={isOpen} />
        </Collapsible>
      )}
      {uncompared.length > 0 && (
        <Collapsible
          title={`${uncompared.length} of ${counted(total, 'case')} errored on both sides, so the effect there is unknown`}
        >
          <Cases of={uncompared.map((name) => ({ name }))} linkTo={linkTo} />
        </Collapsible>
      )}
      {changed === 0 && uncompared.length < total && (
        <p className="muted">No other patient's result changes.</p>
      )}
    </li>
  );
}
