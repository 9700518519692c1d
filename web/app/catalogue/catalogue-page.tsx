import { useState } from 'react';
import { Link } from 'react-router';
import { fhirReleaseIn, isReleased, ARTIFACT_SUMMARY } from '../api/artifact';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { useViewer } from '../shell/viewer';
import { ArtifactRow } from '../ui/artifact-row';
import { counted, inWords } from '../ui/format-text';
import { SearchBox } from '../ui/forms/search-box';
import { ToggleGroup } from '../ui/forms/toggle-group';
import { useDebounced } from '../ui/hooks/use-debounced';
import { useUrlState } from '../ui/hooks/use-url-state';
import { Empty, Loaded } from '../ui/loading-states';
import { PageHeading } from '../ui/title';
import { CanonicalJump, looksLikeCanonical } from './canonical-jump';
import { Facet } from './facet';

const PAGE_SIZE = 25;
const MAX_PAGE = 1_000_000;
const ORDERS = [
  ['title', 'By title'],
  ['recent', 'Recently changed'],
] as const;

const CATALOGUE = graphql(
  `
    query Catalogue(
      $text: String
      $type: String
      $status: String
      $fhir: FhirRelease
      $publisher: String
      $order: CatalogueOrder
      $first: Int
      $offset: Int
    ) {
      catalogue(
        text: $text
        type: $type
        status: $status
        fhir: $fhir
        publisher: $publisher
        order: $order
        first: $first
        offset: $offset
      ) {
        totalCount
        nodes {
          ...ArtifactSummary
          publisher
          versions {
            status
          }
        }
        types: counts(by: TYPE) {
          value
          count
        }
        statuses: counts(by: STATUS) {
          value
          count
        }
        releases: counts(by: FHIR) {
          value
          count
        }
        publishers: counts(by: PUBLISHER) {
          value
          count
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);

function versionsInWords(versions: { status: string }[]): string | false {
  const drafts = versions.filter((version) => !isReleased(version)).length;
  return (
    versions.length > 1 && `${versions.length} versions${drafts > 0 ? `, ${drafts} in draft` : ''}`
  );
}

function Pager({ page, total }: { page: number; total: number }) {
  const { linkTo } = useUrlState();
  const last = Math.ceil(total / PAGE_SIZE);
  const step = (to: number, label: string) => (
    <Link className="button" to={linkTo({ page: String(to) })} onClick={() => scrollTo(0, 0)}>
      {label}
    </Link>
  );
  if (last < 2) return null;
  return (
    <nav className="row end" aria-label="Pages">
      <span className="muted">
        Page {page} of {last}
      </span>
      {page > 1 && step(page - 1, 'Previous')}
      {page < last && step(page + 1, 'Next')}
    </nav>
  );
}

function NoEntries() {
  const { may } = useViewer();
  if (location.search !== '')
    return (
      <Empty title="Nothing matches">
        Try fewer words, or <Link to="/">clear the search and the filters</Link>.
      </Empty>
    );
  return (
    <Empty title="There are no artifacts to show yet">
      {may('import') ? (
        <Link to="/import">Import files or a package</Link>
      ) : (
        'An author can import some.'
      )}
    </Empty>
  );
}

export function CataloguePage() {
  const { read, write } = useUrlState();
  const [showsFilters, setShowsFilters] = useState(false);
  const text = useDebounced(read('q') ?? '', 120).trim();
  const fhir = fhirReleaseIn(read('fhir'));
  const page = Math.min(MAX_PAGE, Math.max(1, parseInt(read('page') ?? '') || 1));
  const isRecent = read('order') === 'recent';
  const filter = {
    text,
    fhir,
    type: read('type'),
    status: read('status'),
    publisher: read('publisher'),
  };
  const hasFacet = Boolean(fhir ?? filter.type ?? filter.status ?? filter.publisher);
  const found = useGraphqlQuery(
    CATALOGUE,
    {
      ...filter,
      order: isRecent ? 'RECENT' : 'TITLE',
      first: PAGE_SIZE,
      offset: (page - 1) * PAGE_SIZE,
    },
    { keepPrevious: true },
  );
  return (
    <>
      <PageHeading title="Catalogue" />
      <div className="hero-search" role="search">
        <SearchBox
          label="Search the catalogue"
          placeholder="Search titles, text and CQL, or paste a canonical"
          value={read('q') ?? ''}
          onChange={(q) => write({ q, page: undefined })}
        />
      </div>
      {looksLikeCanonical(text) && <CanonicalJump canonical={text} fhir={fhir} />}
      <Loaded from={found}>
        {({ catalogue }) =>
          catalogue.totalCount === 0 && !hasFacet ? (
            <NoEntries />
          ) : (
            <div className="with-filters">
              <button
                className="filter-toggle"
                aria-expanded={showsFilters}
                onClick={() => setShowsFilters(!showsFilters)}
              >
                Filters
              </button>
              <aside className="stack" aria-label="Filters">
                <Facet title="Type" name="type" counts={catalogue.types} />
                <Facet title="Status" name="status" counts={catalogue.statuses} labelOf={inWords} />
                <Facet
                  title="FHIR release"
                  name="fhir"
                  counts={catalogue.releases}
                  labelOf={(value) => value.toUpperCase()}
                />
                <Facet title="Publisher" name="publisher" counts={catalogue.publishers} />
              </aside>
              <div className="stack" aria-busy={found.isBusy}>
                <div className="row spread">
                  <p className="muted" role="status">
                    {counted(catalogue.totalCount, 'artifact')}
                  </p>
                  <ToggleGroup
                    label="Order"
                    options={ORDERS}
                    value={isRecent ? 'recent' : 'title'}
                    onChange={(order) => write({ order, page: undefined })}
                  />
                </div>
                {catalogue.nodes.length === 0 ? (
                  <NoEntries />
                ) : (
                  <ul className="card rows" aria-label="Artifacts">
                    {catalogue.nodes.map((artifact) => (
                      <ArtifactRow
                        key={`${artifact.fhir} ${artifact.resourceType} ${artifact.id}`}
                        artifact={artifact}
                        detail={[artifact.publisher, versionsInWords(artifact.versions)]
                          .filter(Boolean)
                          .join(' · ')}
                      >
                        <small className="mono clipped">{artifact.url}</small>
                      </ArtifactRow>
                    ))}
                  </ul>
                )}
                <Pager page={page} total={catalogue.totalCount} />
              </div>
            </div>
          )
        }
      </Loaded>
    </>
  );
}
