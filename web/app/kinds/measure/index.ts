import { lazy } from 'react';
import { testsTab } from '../../test-cases/tab';
import type { Kind } from '../kind';

export const measure: Kind = {
  resourceType: 'Measure',
  tabs: [testsTab],
  overview: { Panel: lazy(() => import('./measure-panel')), shows: ['group', 'supplementalData'] },
  loadTemplate: () => import('./template'),
};
