import type { JUnitCase } from '../../../api/cli/junit.js';
import { hasFailed, type RunResult, type SectionResult, labelOf } from './results.js';

/** The element that says why a test did not pass. */
function faultOf({ result, actions }: SectionResult): JUnitCase['fault'] {
  if (result === 'pass') return undefined;
  const cause = actions.find(hasFailed) ?? actions.find((action) => action.result === 'skip');
  const tag = result === 'skip' ? 'skipped' : cause?.result === 'error' ? 'error' : 'failure';
  return { tag, message: cause ? `${cause.path}: ${cause.message}` : 'The test has no actions.' };
}

const caseOf = (section: SectionResult): JUnitCase => ({
  name: section.name,
  seconds: section.seconds,
  fault: faultOf(section),
  log: section.actions
    .map((action) => `${labelOf(action)} ${action.path}: ${action.message}`)
    .join('\n'),
});

/** One case for each test, and one for a setup that did not pass. */
export const junitCasesOf = ({ setup, tests }: RunResult): JUnitCase[] =>
  (setup.result === 'pass' ? tests : [setup, ...tests]).map(caseOf);
