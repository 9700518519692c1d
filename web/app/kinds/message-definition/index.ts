import { lazy } from 'react';
import type { Kind } from '../kind';

export const messageDefinition: Kind = {
  resourceType: 'MessageDefinition',
  tabs: [{ path: 'check', label: 'Check a message', View: lazy(() => import('./message-tab')) }],
  overview: {
    Panel: lazy(() => import('./message-definition-panel')),
    shows:
      'eventCoding eventUri category responseRequired base parent replaces graph focus allowedResponse'.split(
        ' ',
      ),
  },
  loadTemplate: () => import('./template'),
};
