import { useState } from 'react';
import { Link } from 'react-router';
import { fhirReleaseIn, labelOf, pageOf } from '../api/artifact';
import { request } from '../api/graphql';
import { useServerQuery } from '../api/queries';
import { counted, inWords } from '../ui/format-text';
import { SearchBox } from '../ui/forms/search-box';
import { ToggleGroup } from '../ui/forms/toggle-group';
import { useDebounced } from '../ui/hooks/use-debounced';
import { useUrlState } from '../ui/hooks/use-url-state';
import { Loaded } from '../ui/loading-states';
import { PageHeading } from '../ui/title';
import { CanonicalJump, looksLikeCanonical } from './canonical-jump';
import { CATALOGUE, guideIn, type Catalogue } from './catalogue-query';
import { Facet } from './facet';
import { FirstSteps } from './first-steps';
import { NoMatches, PAGE_SIZE, Results } from './results';
import { headingOfType, inTypeOrder } from './type-names';
import { SECTIONS_SIZE, TypeSections } from './type-sections';

const MAX_PAGE = 1_000_000;
const ROWS_PER_SECTION = 5;
const ORDERS = { kind: 'KIND', title: 'TITLE', recent: 'RECENT' } as const;

/** What the address asks for. With no search, filter or order, that is a section for each type. */
function useCatalogueView() {
  const { read } = useUrlState();
  const text = useDebounced(read('q') ?? '', 120).trim();
  const facets = {
    fhir: fhirReleaseIn(read('fhir')),
    type: read('type'),
    status: read('status'),
    publisher: read('publisher'),
    guide: guideIn(read('guide')),
  };
  const order = (['title', 'recent'] as const).find((it) => it === read('order')) ?? 'kind';
  const page = Math.min(MAX_PAGE, Math.max(1, parseInt(read('page') ?? '') || 1));
  const hasFacet = Object.values(facets).some(Boolean);
  const isOpening = text === '' && !hasFacet && order === 'kind';
  return { text, facets, order, page, hasFacet, isOpening } as const;
}
type View = ReturnType<typeof useCatalogueView>;

async function loadCatalogue(view: View) {
  const { text, facets, order, page, isOpening } = view;
  const extent = isOpening
    ? { perType: ROWS_PER_SECTION, first: SECTIONS_SIZE }
    : { first: PAGE_SIZE, offset: (page - 1) * PAGE_SIZE };
  const variables = { text, ...facets, order: ORDERS[order], ...extent };
  // An answer stays on screen while the next loads, so it carries the view that it is for.
  return { ...(await request(CATALOGUE, variables)), view };
}

function Filters({ catalogue }: { catalogue: Catalogue }) {
  const [isShown, setShown] = useState(false);
  return (
    <>
      <button className="filter-toggle" aria-expanded={isShown} onClick={() => setShown(!isShown)}>
        Filters
      </button>
      <aside className="stack" aria-label="Filters">
        <Facet
          title="Type"
          name="type"
          counts={inTypeOrder(catalogue.types)}
          labelOf={headingOfType}
          length={14}
        />
        <Facet title="Status" name="status" counts={catalogue.statuses} labelOf={inWords} />
        <Facet
          title="FHIR version"
          name="fhir"
          counts={catalogue.releases}
          labelOf={(value) => value.toUpperCase()}
        />
        <Facet title="Publisher" name="publisher" counts={catalogue.publishers} />
      </aside>
    </>
  );
}

function Listing({
  catalogue,
  view,
  isBusy,
}: {
  catalogue: Catalogue;
  view: View;
  isBusy: boolean;
}) {
  const { write, linkTo } = useUrlState();
  const { totalCount, guide } = catalogue;
  if (totalCount === 0 && !view.hasFacet) return view.text === '' ? <FirstSteps /> : <NoMatches />;
  return (
    <div className="with-filters">
      <Filters catalogue={catalogue} />
      <div className="stack" aria-busy={isBusy}>
        <div className="row spread">
          <p className="muted">
            <span role="status">{counted(totalCount, 'artifact')}</span>
            {guide && (
              <>
                {' '}
                in <Link to={pageOf(guide)}>{labelOf(guide)}</Link> {guide.version} ·{' '}
                <Link to={linkTo({ guide: undefined, page: undefined })}>Look everywhere</Link>
              </>
            )}
          </p>
          <ToggleGroup
            label="Order"
            options={[
              ['kind', view.text === '' ? 'By kind' : 'Best match'],
              ['title', 'By title'],
              ['recent', 'Recent'],
            ]}
            value={view.order}
            onChange={(order) =>
              write({ order: order === 'kind' ? undefined : order, page: undefined })
            }
          />
        </div>
        {view.isOpening ? (
          <TypeSections entries={catalogue.entries} types={catalogue.types} />
        ) : (
          <Results catalogue={catalogue} page={view.page} />
        )}
      </div>
    </div>
  );
}

export function CataloguePage() {
  const { read, write } = useUrlState();
  const view = useCatalogueView();
  const found = useServerQuery(['catalogue', view], () => loadCatalogue(view), {
    keepPrevious: true,
  });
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
      {looksLikeCanonical(view.text) && (
        <CanonicalJump canonical={view.text} fhir={view.facets.fhir} />
      )}
      <Loaded from={found}>{(loaded) => <Listing {...loaded} isBusy={found.isBusy} />}</Loaded>
    </>
  );
}
