import type { ReactNode } from 'react';
import { labelOf, type ArtifactSummary } from '../../api/artifact';
import { Collapsible } from '../../ui/collapsible';
import { counted } from '../../ui/format-text';
import { useShowAll } from '../../ui/hooks/use-show-all';
import type { NamedCase } from '../case-text';
import { CaseLink, useNamedCases } from './case-links';
import '../test-cases.css';
import './review.css';

/** The link says this much. A sentence that does not match is shown as it came. */
const LEAD = /^The case "(?:\\.|[^"\\])*" of .*? (fails|is errored)\. /;

export type CaseAction = (testCase: NamedCase, canonical: string | null) => ReactNode;

interface Props {
  artifact: ArtifactSummary & { canonical: string | null };
  isErrored: boolean;
  cases: { name: string; text: string }[];
  isOpen: boolean;
  actionFor?: CaseAction;
}

/** The cases of one artifact that keep the tests gate from being met. */
export function FailingCases({ artifact, isErrored, cases, isOpen, actionFor }: Props) {
  const caseNamed = useNamedCases(artifact);
  const { shown, more } = useShowAll(cases, 5);
  const [one, several] = isErrored ? ['is errored', 'are errored'] : ['fails', 'fail'];
  return (
    <Collapsible
      title={`${counted(cases.length, 'case')} of ${labelOf(artifact)} ${cases.length === 1 ? one : several}`}
      isOpen={isOpen}
    >
      <ul className="failing-cases">
        {shown.map(({ name, text }) => (
          <li key={name}>
            <div>
              <CaseLink artifact={artifact} of={caseNamed(name)} />
              <small className="clamped">{text.replace(LEAD, '')}</small>
            </div>
            {actionFor?.(caseNamed(name), artifact.canonical)}
          </li>
        ))}
      </ul>
      {more}
    </Collapsible>
  );
}
