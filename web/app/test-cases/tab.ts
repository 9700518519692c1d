import { lazy } from 'react';
import type { ArtifactSummary } from '../api/artifact';

/** For each kind that has test cases. They belong to its url. */
export const testsTab = {
  path: 'tests',
  label: 'Tests',
  View: lazy(() => import('./suite/tests-tab')),
  appliesTo: ({ url }: ArtifactSummary, may: (action: string) => boolean): boolean =>
    url !== null && may('read-tests'),
};
