import { lazy, type ComponentType } from 'react';
import { isReleased } from '../api/artifact';
import { kindOf } from '../kinds';
import type { Artifact, TabProps } from './artifact-query';
import { FindingsTab } from './findings-tab';
import { HistoryTab } from './history-tab';
import { OverviewTab } from './overview-tab';

const ReviewTab = lazy(() => import('../review/review-tab'));
const DependenciesTab = lazy(() => import('../dependencies/dependencies-tab'));
const SourceTab = lazy(() => import('./source-tab'));
const EditTab = lazy(() => import('../authoring/edit-tab'));

interface Tab {
  path: string;
  label: string;
  View: ComponentType<TabProps>;
  applies?: boolean;
  count?: number;
}

export function tabsOf(artifact: Artifact, may: (action: string) => boolean): Tab[] {
  const open = artifact.comments?.filter(
    ({ type, resolved, claimed }) => type === 'review' && !resolved && !claimed,
  );
  const kindTabs = (kindOf(artifact.resourceType)?.tabs ?? []).filter(
    (tab) => tab.appliesTo?.(artifact, may) ?? true,
  );
  const tabs: Tab[] = [
    { path: '', label: 'Overview', View: OverviewTab },
    ...kindTabs,
    {
      path: 'review',
      label: 'Review',
      View: ReviewTab,
      applies: may('read-reviews'),
      count: open?.length,
    },
    { path: 'dependencies', label: 'Dependencies', View: DependenciesTab },
    { path: 'findings', label: 'Findings', View: FindingsTab },
    { path: 'history', label: 'History', View: HistoryTab },
    { path: 'source', label: 'JSON and XML', View: SourceTab },
    { path: 'edit', label: 'Edit', View: EditTab, applies: may('edit') && !isReleased(artifact) },
  ];
  return tabs.filter(({ applies = true }) => applies);
}
