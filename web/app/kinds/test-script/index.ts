import { lazy } from 'react';
import type { Kind } from '../kind';

export const testScript: Kind = {
  resourceType: 'TestScript',
  tabs: [
    {
      path: 'run',
      label: 'Run',
      View: lazy(() => import('./test-run-tab')),
      appliesTo: (_, may) => may('run-tests'),
    },
  ],
  overview: {
    Panel: lazy(() => import('./script-panel')),
    shows: ['fixture', 'variable', 'setup', 'test', 'teardown'],
  },
  loadTemplate: () => import('./template'),
};
