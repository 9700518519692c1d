import { lazy } from 'react';
import type { Kind } from '../kind';

export const codeSystem: Kind = {
  resourceType: 'CodeSystem',
  overview: { Panel: lazy(() => import('./code-system-panel')), shows: ['concept'] },
};
