import type { Kind } from '../kind';

export const valueSet: Kind = {
  resourceType: 'ValueSet',
  loadReview: () => import('./review/value-set-review'),
  loadTemplate: () => import('./template'),
};
