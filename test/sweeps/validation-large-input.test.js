import { checkBaseSpec } from '../../src/core/validation/validate.js';
import { errors, notes, RELEASES } from '../../src/core/validation/validation.fixtures.js';

test.each(RELEASES)('%s: a repeated code is found among 50,000', (fhir) => {
  const concept = Array.from({ length: 50_001 }, (_, index) => ({ code: `c${index % 50_000}` }));
  const codeSystem = {
    resourceType: 'CodeSystem',
    status: 'draft',
    content: 'complete',
    concept,
  };
  expect(errors(checkBaseSpec(codeSystem, fhir))).toEqual(['csd-1 CodeSystem.concept[50000]']);
});

test('an invariant that would take minutes is reported as not checked', () => {
  const goal = Array.from({ length: 4000 }, (_, id) => ({
    id: `g${id}`,
    description: { text: 'a' },
  }));
  const action = goal.map(({ id }) => ({ goalId: [id] }));
  const plan = { resourceType: 'PlanDefinition', status: 'draft', goal, action };
  expect(notes(checkBaseSpec(plan, 'r5'))).toContain('pld-3 PlanDefinition');
});
