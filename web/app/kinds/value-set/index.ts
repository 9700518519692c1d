import { lazy } from 'react';
import type { Kind } from '../kind';

export const valueSet: Kind = {
  resourceType: 'ValueSet',
  overview: { Panel: lazy(() => import('./value-set-panel')) },
  loadReview: () => import('./review/value-set-review'),
  loadTemplate: () => import('./template'),
};
