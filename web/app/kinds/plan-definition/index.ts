import { lazy } from 'react';
import type { Kind } from '../kind';

export const planDefinition: Kind = {
  resourceType: 'PlanDefinition',
  overview: { Panel: lazy(() => import('./plan-panel')), shows: ['goal', 'action'] },
};
