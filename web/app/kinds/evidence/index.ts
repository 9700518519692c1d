import { lazy } from 'react';
import type { Kind } from '../kind';

export const evidence: Kind = {
  resourceType: 'Evidence',
  overview: { Panel: lazy(() => import('./evidence-panel')) },
  // Before R5, an Evidence has neither element.
  hasPurposeAndExperimental: (resource) => 'purpose' in resource || 'experimental' in resource,
  loadTemplate: () => import('./template'),
};
