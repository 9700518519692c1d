import { lazy } from 'react';
import { objectsIn } from '../../../../src/fhir/json';
import type { Kind } from '../kind';

export const messageDefinition: Kind = {
  resourceType: 'MessageDefinition',
  tabs: [{ path: 'check', label: 'Check a message', View: lazy(() => import('./message-tab')) }],
  overview: {
    contents: {
      title: 'Focus',
      columns: ['Type', 'At least', 'At most', 'Profile'],
      rowsOf: ({ focus }) =>
        objectsIn(focus).map(({ code, min, max, profile }) => [code, min, max, profile]),
    },
  },
  loadTemplate: () => import('./template'),
};
