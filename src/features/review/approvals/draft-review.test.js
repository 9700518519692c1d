import { stored } from '../../../core/binding/binding.fixtures.js';
import { Family } from '../family.js';
import { reviewOf, step } from '../review.fixtures.js';
import { waitsFor } from './review-queue.js';

const [root, child] = [stored('Root|1', 'draft'), stored('Child|1', 'draft')];
const family = new Family([root, child]);
const by = (user, kind, more) => step(family, kind, user, more);
const stateAfter = (steps, options) => reviewOf(family, steps, options).state;

test.each([
  ['editing', 1, []],
  ['in-review', 1, ['author submit']],
  ['approved', 1, ['ann approve']],
  ['editing', 0, []],
  ['in-review', 2, ['ann approve']],
  ['in-review', 2, ['ann approve', 'ANN approve']],
  ['approved', 2, ['ann approve', 'bob approve']],
  ['editing', 1, ['Author approve']],
  ['changes-requested', 1, ['ann approve', 'bob request-changes']],
  ['changes-requested', 1, ['ann approve', 'ann request-changes']],
  ['approved', 1, ['ann request-changes', 'ann approve']],
  ['changes-requested', 1, ['ann request-changes', 'ann review', 'author submit']],
])('a draft is %s with %i approvals needed, after %j', (state, required, steps) => {
  expect(
    stateAfter(
      steps.map((text) => by(...text.split(' '))),
      { required },
    ),
  ).toBe(state);
});

test('a request for changes ends when changed content is submitted', () => {
  expect(
    stateAfter([by('ann', 'request-changes'), by('author', 'submit', { digest: 'changed' })]),
  ).toBe('in-review');
});

test('a request for changes on a child holds its parent back', () => {
  expect(stateAfter([by('ann', 'approve')], { onChild: [by('bob', 'request-changes')] })).toBe(
    'changes-requested',
  );
});

test('an edit of a child voids an approval, even one that puts the content back', () => {
  const edited = new Family([root, { ...child, revision: 3 }]);
  expect(edited.digest).toBe(family.digest);
  expect(reviewOf(edited, [by('ann', 'approve')]).approvals).toEqual([]);
});

test('a reference that has moved voids an approval, and one that has arrived does not', () => {
  const approval = by('ann', 'approve');
  const stateWith = (drift) =>
    stateAfter([approval], { drifts: [[approval, { moved: [], arrived: [], ...drift }]] });
  expect(stateWith({ moved: ['It moved.'] })).toBe('editing');
  expect(stateWith({ arrived: ['It came.'] })).toBe('approved');
});

describe('whose move it is', () => {
  const callers = Object.entries({
    author: 'reviewer',
    ann: 'reviewer',
    bob: 'reviewer',
    boss: 'admin',
  });
  const waiting = (steps, options) =>
    callers
      .filter(([user, role]) =>
        waitsFor({ user, role, sees: 'all' }, reviewOf(family, steps, options)),
      )
      .map(([user]) => user);
  const askAnn = by('author', 'submit', { assignees: ['ann'] });

  test('any reviewer but the author, unless some were asked', () => {
    expect(waiting([by('author', 'submit')])).toEqual(['ann', 'bob', 'boss']);
    expect(waiting([askAnn])).toEqual(['ann']);
  });

  test('the others, once those who were asked have approved and more are needed', () => {
    expect(waiting([askAnn, by('ann', 'approve')], { required: 2 })).toEqual(['bob', 'boss']);
  });

  test('the author after a request for changes, and an admin after the approval', () => {
    expect(waiting([askAnn, by('ann', 'request-changes')])).toEqual(['author']);
    expect(waiting([askAnn, by('ann', 'approve')])).toEqual(['boss']);
  });
});
