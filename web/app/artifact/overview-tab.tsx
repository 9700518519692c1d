import { lazy, Suspense } from 'react';
import { asObject } from '../../../src/fhir/json';
import { isReleased } from '../api/artifact';
import { kindOf } from '../kinds';
import { SignatureCard } from '../signatures/signature-card';
import { NewerDependenciesNotice } from '../teams/newer-dependencies';
import { Collapsible } from '../ui/collapsible';
import { Spinner } from '../ui/loading-states';
import { ApiExamples } from './api-examples';
import type { TabProps } from './artifact-query';
import { Contents, WithResource } from './contents';
import { DetailsCard } from './details-card';
import { Downloads } from './downloads';
import type { PanelProps } from './panel-props';

const Narrative = lazy(() => import('./narrative'));

const LONGEST_OPEN_NARRATIVE = 2000;

function NarrativeCard({ artifact, resource }: PanelProps) {
  const { status, div } = asObject(resource.text) ?? {};
  if (typeof div !== 'string') return null;
  // One that a tool made says nothing that the kind's own view does not.
  const isWorthItsRoom =
    !kindOf(artifact.resourceType)?.overview?.Panel && div.length <= LONGEST_OPEN_NARRATIVE;
  return (
    <Collapsible
      isLazy
      className="card"
      title="Narrative"
      isOpen={status === 'additional' || isWorthItsRoom}
    >
      <Suspense fallback={<Spinner />}>
        <Narrative xhtml={div} />
      </Suspense>
    </Collapsible>
  );
}

export const OverviewTab = ({ artifact }: TabProps) => (
  <WithResource artifact={artifact}>
    {(resource) => (
      <div className="with-side">
        <div className="stack">
          {artifact.team !== null && <NewerDependenciesNotice artifact={artifact} />}
          <Contents artifact={artifact} resource={resource} />
          <NarrativeCard artifact={artifact} resource={resource} />
          <ApiExamples artifact={artifact} />
        </div>
        <div className="stack">
          <DetailsCard artifact={artifact} resource={resource} />
          {isReleased(artifact) && <SignatureCard artifact={artifact} />}
          <Downloads artifact={artifact} />
        </div>
      </div>
    )}
  </WithResource>
);
