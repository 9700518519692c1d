// What a Library's CQL and ModelInfo name and offer, read without the compiler.
import type { AttachmentContent, Offer } from '../../../core/binding/graph/attachment-readers.js';
import type { CqlName, Edge, TargetForm } from '../../../core/binding/graph/edge.js';
import { Refusal } from '../../../fhir/errors.js';
import { asString, objectsIn, type Resource } from '../../../fhir/json.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import { cqlSourceOf, digestOfText, pathOf, type CqlSource } from './cql/cql-attachments.js';
import type { ModelAttachment } from './models/model-attachments.js';

export const dataPathOf = (position: number): string => `${pathOf({ position })}.data`;

export const targetOf = ({ namespace, name, version }: CqlName): string =>
  formatCanonical(namespace === undefined ? name : `${namespace}.${name}`, version);

const edgeAt = (
  position: number,
  form: TargetForm,
  { namespace, name, version }: CqlName,
  target = targetOf({ namespace, name, version }),
): Edge => ({
  path: dataPathOf(position),
  target,
  form,
  relation: 'depends-on',
  followed: true,
  owned: false,
  cql: { namespace, name, version },
});

/** Nothing for another type of resource, or for text that cannot be decoded. */
export function readableCqlOf(resource: Resource): CqlSource | undefined {
  try {
    return resource.resourceType === 'Library' ? cqlSourceOf(resource) : undefined;
  } catch (error) {
    // Validation reports it.
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

function ofCql({ cql, header, position }: CqlSource): AttachmentContent {
  const edges = [
    ...header.usings
      .filter(({ name }) => name !== 'System')
      .map((it) => edgeAt(position, 'model', it)),
    ...header.includes.map((it) => edgeAt(position, 'include', it)),
    ...header.terminology.map((it) =>
      edgeAt(
        position,
        it.kind === 'valueset' ? 'canonical' : 'uri',
        it,
        formatCanonical(it.url, it.version),
      ),
    ),
  ];
  const distinct = new Map<string, Edge>();
  for (const edge of edges)
    if (!distinct.has(`${edge.form} ${edge.target}`))
      distinct.set(`${edge.form} ${edge.target}`, edge);
  const { name, version } = header.library ?? {};
  return {
    edges: [...distinct.values()],
    offers: name ? [{ form: 'include', name, version, position, digest: digestOfText(cql) }] : [],
  };
}

/** Of two forms of one model, the compiler gets the XML, which it reads without converting it. */
function modelOffers(library: Resource, models: readonly ModelAttachment[]): Offer[] {
  const offers = new Map<string, Offer>();
  for (const { name, version, position, syntax } of models) {
    const key = formatCanonical(name, version);
    if (offers.has(key) && syntax !== 'xml') continue;
    const data = asString(objectsIn(library.content)[position]?.data) ?? '';
    const digest = digestOfText(Buffer.from(data, 'base64').toString());
    offers.set(key, { form: 'model', name, version: version || undefined, position, digest });
  }
  return [...offers.values()];
}

export function referencesIn(
  library: Resource,
  models: readonly ModelAttachment[],
): AttachmentContent {
  const source = readableCqlOf(library);
  const { edges = [], offers = [] } = source ? ofCql(source) : {};
  const required = models.flatMap(({ position, required }) =>
    required.map((model) => edgeAt(position, 'model', model)),
  );
  return { edges: [...edges, ...required], offers: [...offers, ...modelOffers(library, models)] };
}
