import { lazy } from 'react';
import { Link } from 'react-router';
import { asObject, asString, objectsIn, type Json, type JsonObject } from '../../../src/fhir/json';
import { restPathOf } from '../api/artifact';
import { get } from '../api/http';
import { useServerQuery } from '../api/queries';
import { kindOf } from '../kinds';
import { BreakableName } from '../ui/breakable-name';
import { Card } from '../ui/card';
import { Collapsible } from '../ui/collapsible';
import { DescriptionList } from '../ui/description-list';
import { inWords } from '../ui/format-text';
import { Loaded } from '../ui/loading-states';
import { Markdown } from '../ui/markdown';
import { Time } from '../ui/time';
import { ApiExamples } from './api-examples';
import type { TabProps } from './artifact-query';
import { ContentsTable } from './contents-table';
import { Downloads } from './downloads';
import { References } from './references';

const Narrative = lazy(() => import('./narrative'));

const PROSE = [
  'purpose',
  'usage',
  'rationale',
  'clinicalRecommendationStatement',
  'guidance',
  'copyright',
];

const LONGEST_UNFOLDED = 300;

function conceptsIn(value: unknown): string {
  const textOf = ({ text, coding }: JsonObject) => {
    const [first] = objectsIn(coding);
    return asString(text ?? first?.display ?? first?.code);
  };
  return objectsIn(value)
    .flatMap((concept) => textOf(concept) ?? [])
    .join(', ');
}

const namesIn = (value: unknown): string =>
  objectsIn(value)
    .flatMap(({ name }) => asString(name) ?? [])
    .join('; ');

function dayOf(value: Json | undefined) {
  const date = asString(value);
  return date && <Time at={date.slice(0, 10)} />;
}

/** The catalogue takes a canonical straight to its artifact. */
function logicOf({ library }: JsonObject, fhir: string) {
  const canonicals = (Array.isArray(library) ? library : []).flatMap((it) => asString(it) ?? []);
  return (
    canonicals.length > 0 &&
    canonicals.map((q) => (
      <Link
        key={q}
        className="block"
        to={`/?${new URLSearchParams({ q, fhir: fhir.toLowerCase() }).toString()}`}
      >
        <BreakableName name={q.replace(/^.*\//, '')} />
      </Link>
    ))
  );
}

function Details({ artifact, resource }: TabProps & { resource: JsonObject }) {
  const { start, end } = asObject(resource.effectivePeriod) ?? {};
  return (
    <Card title="Details">
      <DescriptionList
        of={{
          Name: artifact.name && <BreakableName name={artifact.name} />,
          Logic: logicOf(resource, artifact.fhir),
          Kind: conceptsIn(resource.type),
          Publisher: artifact.publisher,
          Authors: namesIn(resource.author),
          Endorsers: namesIn(resource.endorser),
          Topics: conceptsIn(resource.topic),
          Jurisdiction: conceptsIn(resource.jurisdiction),
          Experimental: resource.experimental === true && 'Yes',
          Date: dayOf(artifact.date),
          Approved: dayOf(resource.approvalDate),
          'Last reviewed': dayOf(resource.lastReviewDate),
          'In effect from': dayOf(start),
          'In effect until': dayOf(end),
          Stored: <Time at={artifact.lastUpdated} />,
          Revision: artifact.revision,
        }}
      />
    </Card>
  );
}

function About({ resource }: { resource: JsonObject }) {
  const description = asString(resource.description);
  const sections = PROSE.flatMap((element) => {
    const text = asString(resource[element]);
    if (!text) return [];
    return (
      <Collapsible key={element} title={inWords(element)} isOpen={text.length <= LONGEST_UNFOLDED}>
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

export function OverviewTab({ artifact }: TabProps) {
  const { Panel, contents, elements } = kindOf(artifact.resourceType)?.overview ?? {};
  const path = restPathOf(artifact) + (elements ? `?_elements=${elements.join(',')}` : '');
  const loaded = useServerQuery(
    ['resource', path],
    async () => (await (await get(path)).json()) as JsonObject,
  );
  return (
    <Loaded from={loaded}>
      {(resource) => {
        const narrative = asString(asObject(resource.text)?.div);
        return (
          <div className="with-side">
            <div className="stack">
              <About resource={resource} />
              {Panel && <Panel artifact={artifact} />}
              <ContentsTable resource={resource} listing={contents} />
              <References resource={resource} />
              {narrative && <Narrative xhtml={narrative} />}
              <ApiExamples artifact={artifact} />
            </div>
            <div className="stack">
              <Details artifact={artifact} resource={resource} />
              <Downloads artifact={artifact} />
            </div>
          </div>
        );
      }}
    </Loaded>
  );
}
