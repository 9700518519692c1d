import type { StoredResource } from '../../../artifacts/stored-resource.js';
import { attachmentOf } from '../../../fhir/attachment.js';
import {
  asString,
  listOrNothing,
  objectsIn,
  withoutUndefined,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import { elmSyntaxOf } from './cql-attachments.js';
import { dataRequirement, parameterDefinition } from './fhir-types.js';
import { keyOf } from './header.js';
import type { Sources } from './sources.js';
import type { Output, Terminology } from './translation.js';

export interface CqlDependency {
  kind: 'model' | 'library' | Terminology['kind'];
  name: string;
  /** Missing for a Library that has no url. */
  canonical: string | undefined;
}

const LABELS = {
  model: 'Model',
  library: 'Library',
  valueset: 'Value set',
  codesystem: 'Code system',
};

const canonicalOf = (library: StoredResource | undefined) =>
  library?.url ? formatCanonical(library.url, library.version) : undefined;
const urlIn = (canonical: unknown) => asString(canonical)?.split('|')[0];

/** What the CQL itself names. What those need in turn is theirs to declare. */
export const dependenciesOf = (
  { root, includes, models }: Sources,
  { terminology }: Output,
): CqlDependency[] => [
  ...root.header.usings
    .filter(({ name }) => name !== 'System')
    .map((using) => ({
      kind: 'model' as const,
      name: using.name,
      canonical: canonicalOf(models.get(keyOf(using))?.model.library),
    })),
  ...root.header.includes.map((include) => ({
    kind: 'library' as const,
    name: include.name,
    canonical: canonicalOf(includes.get(keyOf(include))?.library),
  })),
  ...terminology,
];

/** An entry of the sort that compiling writes. One with an extension was put there with care. */
const followsFromCql = ({ type, resource, display, extension }: JsonObject): boolean =>
  type === 'depends-on' &&
  extension === undefined &&
  (/\/(Library|ValueSet|CodeSystem)\//.test(asString(resource) ?? '') ||
    Object.values(LABELS).some((label) => asString(display)?.startsWith(`${label} `)));

function relatedArtifacts(library: Resource, dependencies: readonly CqlDependency[]): JsonObject[] {
  const before = objectsIn(library.relatedArtifact);
  const renewed = new Set<JsonObject>();
  const fresh = new Map<string, JsonObject>();
  for (const { kind, name, canonical } of dependencies) {
    if (!canonical || /\s/.test(canonical) || fresh.has(canonical)) continue;
    const old = before.find(
      (entry) =>
        entry.type === 'depends-on' &&
        urlIn(entry.resource) === urlIn(canonical) &&
        !renewed.has(entry),
    );
    if (old !== undefined) renewed.add(old);
    // Where the CQL names no version of a value set, the author's own pin stands.
    const resource = canonical.includes('|') ? canonical : (old?.resource ?? canonical);
    fresh.set(canonical, {
      type: 'depends-on',
      display: `${LABELS[kind]} ${name}`,
      ...old,
      resource,
    });
  }
  return [
    ...before.filter((entry) => !renewed.has(entry) && !followsFromCql(entry)),
    ...fresh.values(),
  ];
}

/** Fresh ELM takes the place of the old, so that comments on an attachment still point to it. */
function contentWith(library: Resource, { elm }: Output, fhir: FhirRelease): JsonObject[] {
  const fresh = (syntax: keyof typeof elm) =>
    attachmentOf(Buffer.from(elm[syntax]), `application/elm+${syntax}`, fhir);
  const before = objectsIn(library.content);
  const missing = (['json', 'xml'] as const).filter(
    (syntax) => !before.some((attachment) => elmSyntaxOf(attachment) === syntax),
  );
  const replaced = before.map((attachment) => {
    const syntax = elmSyntaxOf(attachment);
    return syntax === undefined
      ? attachment
      : { id: attachment.id, title: attachment.title, ...fresh(syntax) };
  });
  return [...replaced, ...missing.map(fresh)];
}

export function compiledLibrary(
  library: Resource,
  output: Output,
  dependencies: readonly CqlDependency[],
  fhir: FhirRelease,
): Resource {
  const parameter = output.parameters.map((it) => {
    const fresh = parameterDefinition(it, fhir);
    const old = objectsIn(library.parameter).find(
      ({ name, use }) => name === fresh.name && use === fresh.use,
    );
    return { ...fresh, documentation: old?.documentation };
  });
  const requirements = output.retrievals.map((retrieval) => dataRequirement(retrieval, fhir));
  return withoutUndefined({
    ...library,
    relatedArtifact: listOrNothing(relatedArtifacts(library, dependencies)),
    parameter: listOrNothing(parameter),
    dataRequirement: listOrNothing([
      ...new Map(requirements.map((it) => [JSON.stringify(it), it])).values(),
    ]),
    content: contentWith(library, output, fhir),
  });
}
