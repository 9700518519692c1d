import { lazy } from 'react';
import { objectsIn } from '../../../../src/fhir/json';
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
    contents: {
      title: 'Tests',
      columns: ['Name', 'Description', 'Actions'],
      rowsOf: ({ test }) =>
        objectsIn(test).map(({ name, description, action }) => [
          name,
          description,
          objectsIn(action).length,
        ]),
    },
  },
  loadTemplate: () => import('./template'),
};
