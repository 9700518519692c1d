import { asObject, asString, objectsIn, type Json, type JsonObject } from '../../../src/fhir/json';
import { BoundLink } from '../elements/bindings';
import { conceptInWords } from '../elements/datatype-text';
import { BreakableName } from '../ui/breakable-name';
import { Card } from '../ui/card';
import { DescriptionList } from '../ui/description-list';
import { Time } from '../ui/time';
import type { PanelProps } from './panel-props';

const conceptsIn = (value: unknown): string =>
  objectsIn(value).map(conceptInWords).filter(Boolean).join(', ');

const namesIn = (value: unknown): string =>
  objectsIn(value)
    .flatMap(({ name }) => asString(name) ?? [])
    .join('; ');

function dayOf(value: Json | undefined) {
  const date = asString(value);
  return date && <Time at={date.slice(0, 10)} />;
}

function logicOf(library: Json | undefined) {
  const canonicals = [library].flat().flatMap((it) => asString(it) ?? []);
  return (
    canonicals.length > 0 &&
    canonicals.map((canonical, index) => (
      <p key={index}>
        <BoundLink to={canonical} />
      </p>
    ))
  );
}

/** By element. One of the same name can have another type in another resource, and is then empty. */
const detailsOf = (resource: JsonObject) => ({
  library: logicOf(resource.library),
  type: conceptsIn(resource.type),
  author: namesIn(resource.author),
  endorser: namesIn(resource.endorser),
  topic: conceptsIn(resource.topic),
  jurisdiction: conceptsIn(resource.jurisdiction),
  approvalDate: dayOf(resource.approvalDate),
  lastReviewDate: dayOf(resource.lastReviewDate),
});

/** The names of the elements that the page's header and this card show. */
export function elementsInDetails({ artifact, resource }: PanelProps): string[] {
  const stored = (['name', 'title', 'version', 'status', 'publisher', 'date'] as const).filter(
    (name) => artifact[name] === resource[name],
  );
  const details = Object.entries(detailsOf(resource)).flatMap(([name, shown]) =>
    shown ? name : [],
  );
  return [...stored, ...details, 'experimental', 'effectivePeriod'];
}

export function DetailsCard({ artifact, resource }: PanelProps) {
  const { start, end } = asObject(resource.effectivePeriod) ?? {};
  const details = detailsOf(resource);
  return (
    <Card title="Details">
      <DescriptionList
        of={{
          Name: artifact.name && <BreakableName name={artifact.name} />,
          Logic: details.library,
          Kind: details.type,
          Publisher: artifact.publisher,
          Authors: details.author,
          Endorsers: details.endorser,
          Topics: details.topic,
          Jurisdiction: details.jurisdiction,
          Experimental: resource.experimental === true && 'Yes',
          Date: dayOf(artifact.date),
          Approved: details.approvalDate,
          'Last reviewed': details.lastReviewDate,
          'In effect from': dayOf(start),
          'In effect until': dayOf(end),
          Stored: <Time at={artifact.lastUpdated} />,
          Revision: artifact.revision,
        }}
      />
    </Card>
  );
}
