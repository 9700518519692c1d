import { attachmentOf } from '../../../../fhir/attachment.js';
import {
  asString,
  listOrNothing,
  objectsIn,
  stringifySorted,
  withoutUndefined,
  type JsonObject,
  type Resource,
} from '../../../../fhir/json.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import { cqlIn, elmSyntaxOf, withoutElm } from './cql-attachments.js';
import { dataRequirement, parameterDefinition } from './fhir-types.js';
import type { Sources } from './source-gatherer.js';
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

const urlIn = (canonical: unknown) => asString(canonical)?.split('|')[0];

/** What the CQL itself names. What those need in turn is theirs to declare. */
export const dependenciesOf = ({ named }: Sources, { terminology }: Output): CqlDependency[] => [
  ...named,
  ...terminology,
];

/** An entry of the sort that compiling writes. One with an extension was put there with care. */
export const followsFromCql = ({ type, resource, display, extension }: JsonObject): boolean =>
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
export const withElmRenewed = (
  library: Resource,
  { elm }: Output,
  fhir: FhirRelease,
): JsonObject[] =>
  objectsIn(library.content).map((attachment) => {
    const syntax = elmSyntaxOf(attachment);
    if (syntax === undefined) return attachment;
    const { id, title } = attachment;
    const fresh = attachmentOf(Buffer.from(elm[syntax]), `application/elm+${syntax}`, fhir);
    return withoutUndefined({ id, title, ...fresh });
  });

function contentWith(library: Resource, output: Output, fhir: FhirRelease): JsonObject[] {
  const before = objectsIn(library.content);
  const missing = (['json', 'xml'] as const)
    .filter((syntax) => !before.some((attachment) => elmSyntaxOf(attachment) === syntax))
    .map((syntax) => ({ contentType: `application/elm+${syntax}` }));
  return withElmRenewed({ ...library, content: [...before, ...missing] }, output, fhir);
}

/** The same before and after the compiler's output is stored. */
export function withoutCompilerOutput(library: Resource): Resource {
  const cql = cqlIn(library)?.attachment;
  if (cql === undefined) return library;
  const isWritten = ({ type, extension }: JsonObject) =>
    type !== 'depends-on' || extension !== undefined;
  return {
    ...library,
    parameter: undefined,
    dataRequirement: undefined,
    // Compiling gives the entries that it keeps their versions, and moves them to the end.
    relatedArtifact: objectsIn(library.relatedArtifact)
      .filter(isWritten)
      .map((entry) =>
        stringifySorted({ ...entry, display: undefined, resource: urlIn(entry.resource) }),
      )
      .sort(),
    content: objectsIn(withoutElm(library).content).map((attachment) =>
      attachment === cql ? { data: cql.data } : attachment,
    ),
  };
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
