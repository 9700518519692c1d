import type { Change, ExpectationChange, CaseChange } from '../../../contract/differences.js';
import type { TestCaseContent } from '../../../core/evaluation/test-case.js';
import type { Resource } from '../../../fhir/json.js';
import { elementChanges } from '../../comparison/index.js';
import { referenceTo } from '../forms/case-resources.js';
import { expectationsIn } from './expectations.js';

function expectationChanges(
  before: Resource | undefined,
  after: Resource | undefined,
): ExpectationChange[] {
  const [from, to] = [expectationsIn(before), expectationsIn(after)];
  return [...new Set([...from.keys(), ...to.keys()])]
    .map((what) => ({ what, before: from.get(what) ?? null, after: to.get(what) ?? null }))
    .filter((it) => it.before !== it.after);
}

function otherChanges(
  before: TestCaseContent,
  after: TestCaseContent,
  withExpected: boolean,
): Change[] {
  const asResource = ({ data, expected, ...rest }: TestCaseContent): Resource => ({
    resourceType: '',
    ...rest,
    ...Object.fromEntries(data.map((it) => [referenceTo(it), it])),
    expected: withExpected ? expected : undefined,
  });
  return elementChanges(asResource(before), asResource(after)).map((it) => ({
    ...it,
    path: it.path.slice(1),
  }));
}

export function caseChangeOf(
  name: string,
  before: TestCaseContent | undefined,
  after: TestCaseContent | undefined,
): CaseChange {
  const expectations = expectationChanges(before?.expected, after?.expected);
  return {
    name,
    description: (after ?? before)?.description ?? null,
    change: before && after ? 'changed' : after ? 'added' : 'removed',
    expectations,
    // An id or an order in a report may change its meaning, and no count.
    changes: before && after ? otherChanges(before, after, expectations.length === 0) : [],
  };
}
