import { draftReviewOf } from './approvals/draft-review.js';

let lastKey = 0;

/** A step that is taken on a family as it is now. */
export const step = (family, kind, user, more = {}) => ({
  ...{ key: ++lastKey, resourceKey: family.subject.key, deletedAs: null, kind, user, text: null },
  ...{ digest: family.digest, basis: family.basis, assignees: [], at: '2026-01-02T00:00:00Z' },
  coverage: JSON.stringify({ comments: [], references: {} }),
  ...more,
});

export const comment = (draft, type, more = {}) => ({
  ...{ id: `c${++lastKey}`, resourceKey: draft.key, type, text: 'Why?', user: 'reader' },
  ...{ replyTo: null, resolvedBy: null, authoredOn: '2026-01-01T00:00:00Z' },
  ...more,
});

export const reviewOf = (
  family,
  steps,
  { required = 1, comments = [], drifts = [], onChild = [] } = {},
) =>
  draftReviewOf(
    { family, steps: [steps, onChild], comments: [comments], authors: ['author'] },
    new Map(drifts),
    required,
  );
