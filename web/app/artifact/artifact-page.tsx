import { Suspense } from 'react';
import { Link, useParams } from 'react-router';
import { fhirReleaseIn, labelOf, pageOf } from '../api/artifact';
import { ScopeContext, useViewer } from '../shell/viewer';
import { OutsiderNote } from '../teams/outsider-note';
import { TeamBadges, teamsOf } from '../teams/team-badges';
import { Badge } from '../ui/badge';
import { Empty, Loaded, Spinner } from '../ui/loading-states';
import { Title } from '../ui/title';
import { Actions } from './actions';
import type { Artifact } from './artifact-query';
import { tabsOf } from './tabs';
import { useArtifact } from './use-artifact';
import { VersionPicker } from './version-picker';

const ArtifactNotFound = () => (
  <Empty title="There is no such artifact">
    It may have been deleted, or be a draft that you must sign in to see.{' '}
    <Link to="/">Search the catalogue</Link>
  </Empty>
);

/** On a narrow screen the tabs scroll sideways. This runs on each render, so it must not move the page. */
function scrollTabIntoView(tab: HTMLElement | null) {
  if (!tab?.parentElement) return;
  const { left, width } = tab.getBoundingClientRect();
  tab.parentElement.scrollLeft += left + width / 2 - innerWidth / 2;
}

function ArtifactView({ artifact, tab }: { artifact: Artifact; tab: string }) {
  const { may, owners, isOutsider } = useViewer();
  const tabs = tabsOf(artifact, may);
  const current = tabs.find(({ path }) => path === tab);
  const state = artifact.review?.state ?? '';
  return (
    <>
      <Title of={`${labelOf(artifact)} ${artifact.version ?? ''}`} />
      <div className="artifact-head">
        <div>
          <p className="muted">
            <Link to={`/?type=${artifact.resourceType}`}>{artifact.resourceType}</Link> · FHIR{' '}
            {artifact.fhir}
            {artifact.publisher && ` · ${artifact.publisher}`}
          </p>
          <h1>{labelOf(artifact)}</h1>
        </div>
        <Actions artifact={artifact} tab={tab} />
      </div>
      <div className="row">
        <Badge of={artifact.status} />
        {['in-review', 'changes-requested', 'approved'].includes(state) && <Badge of={state} />}
        <TeamBadges teams={owners} />
        <VersionPicker artifact={artifact} tab={tab === 'edit' ? '' : tab} />
        <OutsiderNote />
      </div>
      <nav className="tabs" aria-label="Views of this artifact">
        {tabs.map(({ path, label, count }) => (
          <Link
            key={path}
            to={pageOf(artifact, path)}
            aria-current={path === tab ? 'page' : undefined}
            ref={path === tab ? scrollTabIntoView : undefined}
          >
            {label}
            {count ? <span className="badge info">{count} open</span> : null}
          </Link>
        ))}
      </nav>
      <Suspense key={tab} fallback={<Spinner />}>
        {current ? (
          <current.View artifact={artifact} />
        ) : (
          <Empty title="This view is not available">
            It does not apply to this version, or needs{' '}
            {isOutsider ? 'a member of its team' : 'another role'}.
          </Empty>
        )}
      </Suspense>
    </>
  );
}

export default function ArtifactPage() {
  const { fhir, type = '', id = '', tab = '' } = useParams();
  const release = fhirReleaseIn(fhir);
  const found = useArtifact(release, type, id);
  return (
    <Loaded from={found}>
      {({ artifact }) =>
        artifact && release ? (
          <ScopeContext value={{ owners: teamsOf(artifact), permissions: artifact.permissions }}>
            <ArtifactView artifact={artifact} tab={tab} />
          </ScopeContext>
        ) : (
          <ArtifactNotFound />
        )
      }
    </Loaded>
  );
}
