import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { linkTargetOf } from '../../../core/search/index/index-values.js';
import { definitionsOf } from '../../../fhir/definitions.js';
import { NotFound, Refusal } from '../../../fhir/errors.js';
import { asObject, asString } from '../../../fhir/json.js';
import { oncePer } from '../../../fhir/once-per.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { splitFragment } from '../../../versioning/canonical.js';
import type { Arguments } from './arguments.js';
import { ANY_RESOURCE } from './fields.js';
import { childrenOf, containerOf, resourcesAround, type Node } from './nodes.js';
import { nodeOf, type RunContext } from './run-context.js';

const textAt = ({ value }: Node, name: string) => asString(asObject(value)?.[name]);

/** The resources directly inside a resource, by each reference that means them there. */
const innerResourcesOf = oncePer((holder: Node): Map<string, Node> => {
  const resourcesAt = (node: Node, name: string) => childrenOf(node, { name, type: ANY_RESOURCE });
  const contained = resourcesAt(holder, 'contained').map(
    (it) => [`#${textAt(it, 'id') ?? ''}`, it] as const,
  );
  const entries =
    holder.type === 'Bundle' ? childrenOf(holder, { name: 'entry', type: 'Bundle.entry' }) : [];
  const bundled = entries.flatMap((entry) => {
    const url = textAt(entry, 'fullUrl') ?? '';
    const relative = url.split('/').slice(-2).join('/');
    return resourcesAt(entry, 'resource').flatMap(
      (it) =>
        [
          [url, it],
          [relative, it],
        ] as const,
    );
  });
  return new Map([...contained, ...bundled]);
});

/** What a reference means inside its own resource, or in a Bundle around it. */
function findNearby(fhir: FhirRelease, node: Node, reference: string): Node | undefined {
  if (reference === '#') return containerOf(fhir, node);
  const holder = reference.startsWith('#')
    ? containerOf(fhir, node)
    : resourcesAround(fhir, node).find(({ type }) => type === 'Bundle');
  return holder && innerResourcesOf(holder).get(reference);
}

async function loadTarget(
  context: RunContext,
  stored: StoredResource,
  reference: string,
): Promise<Node | undefined> {
  const revision = /\/_history\/([^/]+)$/.exec(reference)?.[1];
  const past =
    revision &&
    (await context.reader
      .readRevision(context.request.caller, stored, revision)
      .catch((error: unknown) => {
        if (!(error instanceof Refusal)) throw error;
      }));
  if (revision && !past) return undefined;
  const node = await nodeOf(context, { ...stored, ...past });
  const fragment = splitFragment(reference)?.fragment;
  return fragment === undefined ? node : innerResourcesOf(node).get(`#${fragment}`);
}

/** The field `resource` of each Reference or canonical. What is hidden is answered as what is missing. */
export async function followReferences(
  context: RunContext,
  { type, optional }: Arguments,
  nodes: readonly Node[],
): Promise<Node[][]> {
  const { fhir, base, links, request } = context;
  const references = nodes.map((node) => node.canonical ?? textAt(node, 'reference') ?? '');
  const targets = references.map((reference, index) => ({
    key: resourcesAround(fhir, nodes[index] as Node).find((it) => it.stored)?.stored?.key ?? 0,
    ...linkTargetOf(splitFragment(reference)?.container ?? reference),
  }));
  const asWritten = await links.follow(request.caller, fhir, targets);
  const local = targets.map((it) => ({ ...it, target: it.target.replace(`${base}/`, '') }));
  const isAnyAbsolute = targets.some(({ target }) => target.startsWith(`${base}/`));
  const asLocal = isAnyAbsolute ? await links.follow(request.caller, fhir, local) : [];

  return Promise.all(
    nodes.map(async (node, index) => {
      const reference = references[index] ?? '';
      const stored = asWritten[index] ?? asLocal[index];
      const nearby = reference === '' ? undefined : findNearby(fhir, node, reference);
      const found = nearby ?? (stored && (await loadTarget(context, stored, reference)));
      if (found !== undefined) return (type ?? found.type) === found.type ? [found] : [];
      const named = targets[index]?.target.split('/').at(-2) ?? textAt(node, 'type') ?? '';
      const isOtherType = (type ?? named) !== named && definitionsOf(fhir).isResourceType(named);
      if (optional || isOtherType) return [];
      const what =
        reference === ''
          ? 'A reference without a url'
          : `The reference ${reference.slice(0, 2048)}`;
      throw new NotFound(
        `${what} leads to no resource. Write resource(optional: true) to pass over it.`,
      );
    }),
  );
}
