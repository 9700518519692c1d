import { lazy, type ComponentType } from 'react';
import { isReleased } from '../api/artifact';
import { isCqlType } from '../kinds/library/cql/cql-attachment';
import { CqlTab } from '../kinds/library/cql/cql-tab';
import type { Artifact, TabProps } from './artifact-query';
import { FindingsTab } from './findings-tab';
import { HistoryTab } from './history-tab';
import { OverviewTab } from './overview-tab';

const ModelTab = lazy(() => import('../kinds/library/model/model-tab'));
const MessageTab = lazy(() => import('../kinds/message-definition/message-tab'));
const TestRunTab = lazy(() => import('../kinds/test-script/test-run-tab'));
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
  const library = artifact.__typename === 'Library' ? artifact : undefined;
  const hasCql = library?.content.some(({ contentType }) => isCqlType(contentType)) ?? false;
  const open = artifact.comments?.filter(
    ({ type, resolved, claimed }) => type === 'review' && !resolved && !claimed,
  );
  const is = (type: string) => artifact.resourceType === type;
  const tabs: Tab[] = [
    { path: '', label: 'Overview', View: OverviewTab },
    { path: 'cql', label: 'CQL', View: CqlTab, applies: hasCql },
    { path: 'model', label: 'Model', View: ModelTab, applies: Boolean(library?.modelInfo) },
    { path: 'check', label: 'Check a message', View: MessageTab, applies: is('MessageDefinition') },
    { path: 'run', label: 'Run', View: TestRunTab, applies: is('TestScript') && may('run-tests') },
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
