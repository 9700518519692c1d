import { lazy } from 'react';
import type { Kind } from '../kind';

export const implementationGuide: Kind = {
  resourceType: 'ImplementationGuide',
  overview: { Panel: lazy(() => import('./guide-panel')) },
};
