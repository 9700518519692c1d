import { lazy, Suspense, type ReactNode } from 'react';
import { asString, listOrNothing, objectsIn, type JsonObject } from '../../../src/fhir/json';
import { parseJson } from '../../../src/fhir/json-parser';
import { restPathOf } from '../api/artifact';
import { get } from '../api/http';
import { useServerQuery } from '../api/queries';
import { BindingsProvider } from '../elements/bindings';
import { isLiterature } from '../elements/citation';
import { kindOf } from '../kinds';
import { Card } from '../ui/card';
import { Collapsible } from '../ui/collapsible';
import { inWords } from '../ui/format-text';
import { Loaded, Spinner } from '../ui/loading-states';
import { Markdown } from '../ui/markdown';
import type { TabProps } from './artifact-query';
import { ContentsTable } from './contents-table';
import { elementsInDetails } from './details-card';
import type { PanelProps } from './panel-props';
import { References } from './references';
import '../elements/elements.css';

const ElementCards = lazy(() => import('./element-cards'));

const LEGAL = ['copyright', 'disclaimer'];
const PROSE = [
  'purpose',
  'usage',
  'rationale',
  'clinicalRecommendationStatement',
  'guidance',
  'riskAdjustment',
  'rateAggregation',
  ...LEGAL,
];

const LONGEST_UNFOLDED = 300;

function About({ resource }: { resource: JsonObject }) {
  const description = asString(resource.description);
  const sections = PROSE.flatMap((element) => {
    const text = asString(resource[element]);
    if (!text) return [];
    return (
      <Collapsible
        key={element}
        title={inWords(element)}
        isOpen={text.length <= LONGEST_UNFOLDED && !LEGAL.includes(element)}
      >
        <Markdown text={text} />
      </Collapsible>
    );
  });
  return (
    <Card title="About">
      {description ? (
        <Markdown text={description} />
      ) : (
        <p className="muted">It has no description.</p>
      )}
      {sections.length > 0 && <div>{sections}</div>}
    </Card>
  );
}

/** The resource without what the rest of the page shows. */
function elementsLeft({ artifact, resource }: PanelProps, inPanel: readonly string[]): JsonObject {
  const prose = ['description', ...PROSE].filter((name) => asString(resource[name]));
  const shown = new Set(['resourceType', 'id', 'meta', 'text', ...prose, ...inPanel]);
  for (const name of elementsInDetails({ artifact, resource })) shown.add(name);
  const related = objectsIn(resource.relatedArtifact).filter((it) => !isLiterature(it));
  const all = Object.entries({ ...resource, relatedArtifact: listOrNothing(related) });
  return Object.fromEntries(all.filter(([name]) => !shown.has(name)));
}

/** What an artifact says, in the view of its kind. */
export function Contents({ artifact, resource }: PanelProps) {
  const { Panel, shows = [], contents, elements } = kindOf(artifact.resourceType)?.overview ?? {};
  return (
    <>
      <About resource={resource} />
      <Suspense fallback={<Spinner />}>
        {Panel && <Panel artifact={artifact} resource={resource} />}
        <ContentsTable artifact={artifact} resource={resource} listing={contents} />
        <References resource={resource} />
        {elements === undefined && (
          <ElementCards
            artifact={artifact}
            elements={elementsLeft({ artifact, resource }, shows)}
            isFolded={Panel !== undefined}
          />
        )}
      </Suspense>
    </>
  );
}

async function loadResource(path: string): Promise<JsonObject> {
  const text = await (await get(path)).text();
  return parseJson(text, { maxDepth: Infinity, maxValues: Infinity }) as JsonObject;
}

/** Loads the resource and what its references mean, for `Contents`. */
export function WithResource({
  artifact,
  children,
}: TabProps & { children: (resource: JsonObject) => ReactNode }) {
  const elements = kindOf(artifact.resourceType)?.overview?.elements;
  const path = restPathOf(artifact) + (elements ? `?_elements=${elements.join(',')}` : '');
  return (
    <Loaded from={useServerQuery(['resource', path], () => loadResource(path))}>
      {(resource) => (
        <BindingsProvider of={artifact} resource={resource}>
          {children(resource)}
        </BindingsProvider>
      )}
    </Loaded>
  );
}
