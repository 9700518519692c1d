import { counted } from '../../../fhir/finding.js';
import { describeFailure, type SuiteRun } from '../../test-cases/index.js';
import type { WaiverRow } from '../change-sets/waiver.entity.js';
import { gate, underWaivers, type Gate } from './gates.js';
import { problemsOf, shortNameOf, type Flaw } from './problems.js';

function flawsOf({ artifact, cases }: SuiteRun): Flaw[] {
  const owner = shortNameOf(artifact);
  return cases
    .filter(({ verdict }) => verdict.outcome === 'failed' || verdict.outcome === 'errored')
    .map(({ name, file, verdict }) => {
      const hasFailed = verdict.outcome === 'failed';
      const why = describeFailure(verdict);
      return {
        rule: `test-${verdict.outcome}`,
        text: `The case ${JSON.stringify(name)} of ${owner} ${hasFailed ? 'fails' : 'is errored'}. ${why}`,
        cause: hasFailed ? `Cases of ${owner} fail` : `${why} So cases of ${owner} are errored`,
        ...{ name, artifact, testCase: name, file: file ?? undefined },
      };
    });
}

function describeMet(runs: readonly SuiteRun[], waived: number): string {
  const outcomes = runs.flatMap(({ cases }) => cases.map(({ verdict }) => verdict.outcome));
  if (outcomes.length === 0) return 'It has no test cases.';
  const count = (wanted: string) => outcomes.filter((outcome) => outcome === wanted).length;
  const others = [
    ...(waived > 0 ? [`${waived} waived`] : []),
    ...(count('unchecked') > 0 ? [`${count('unchecked')} with nothing expected`] : []),
  ];
  return `${count('passed')} of ${counted(outcomes.length, 'test case')} passed${others.length > 0 ? ` (${others.join(', ')})` : ''}.`;
}

export function testsGate(runs: readonly SuiteRun[], waivers: readonly WaiverRow[] = []): Gate {
  const { waived, standing } = underWaivers(runs.flatMap(flawsOf), waivers);
  return {
    ...gate('tests', describeMet(runs, waived.length), standing),
    waived: problemsOf(waived),
  };
}
