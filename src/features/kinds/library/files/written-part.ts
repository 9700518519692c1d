import { readTarget } from '../../../../core/binding/graph/targets.js';
import {
  asString,
  listOrNothing,
  objectsIn,
  stringifySorted,
  type JsonObject,
  type Resource,
} from '../../../../fhir/json.js';
import { compareBytes } from '../../../../versioning/comparisons.js';
import { followsFromCql } from '../cql/compiled-library.js';
import { withoutElm } from '../cql/cql-attachments.js';
import { cqlOptionsOf, withCqlOptions, withoutCqlOptions } from '../cql/cql-options.js';
import type { Header } from '../cql/header.js';
import { readableCqlOf } from '../library-references.js';

/** What compiling keeps of a Library's list: all but what follows from the CQL, and the author's own pins. */
function writtenEntries(library: Resource, { terminology }: Header): JsonObject[] {
  const unversioned = new Set(
    terminology.filter(({ version }) => version === undefined).map(({ url }) => url),
  );
  const isPin = ({ resource }: JsonObject) => {
    const { url, version } = readTarget(asString(resource) ?? '');
    return version !== undefined && unversioned.has(url);
  };
  const entries = objectsIn(library.relatedArtifact);
  const needs = entries
    .filter((entry) => entry.type === 'depends-on' && (isPin(entry) || !followsFromCql(entry)))
    .map((entry) => ({ ...entry, display: undefined }))
    .sort((a, b) => compareBytes(stringifySorted(a), stringifySorted(b)));
  return [...entries.filter(({ type }) => type !== 'depends-on'), ...needs];
}

/** A Library without what a compiler makes of its CQL, and the same however that was saved. */
export function writtenPartOf(library: Resource): Resource {
  const source = readableCqlOf(library);
  if (source === undefined) return library;
  const cql = `${source.cql.replace(/\r\n?/g, '\n').trimEnd()}\n`;
  const content = objectsIn(library.content).map((attachment, position) =>
    position === source.position
      ? { contentType: 'text/cql', data: Buffer.from(cql).toString('base64') }
      : attachment,
  );
  const documented = objectsIn(library.parameter)
    .filter(
      ({ name, documentation }) =>
        documentation !== undefined && cql.includes(asString(name) ?? ''),
    )
    .map(({ name, use, documentation }) => ({ name, use, documentation }))
    .sort((a, b) => compareBytes(stringifySorted(a), stringifySorted(b)));
  return {
    ...withCqlOptions(withoutCqlOptions(library), cqlOptionsOf(library)),
    relatedArtifact: listOrNothing(writtenEntries(library, source.header)),
    parameter: listOrNothing(documented),
    dataRequirement: undefined,
    content: withoutElm({ ...library, content }).content,
  };
}
