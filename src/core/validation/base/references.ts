import { asObject, asString } from '../../../fhir/json.js';
import type { ElementNode } from '../element-node.js';
import { eitherOf, type FindingCollector } from '../finding-collector.js';

const RESTFUL = /(?:^|\/)([A-Z][A-Za-z]+)\/[A-Za-z0-9.-]{1,64}(?:\/_history\/[^/]+)?$/;
const CONDITIONAL = /^([A-Z][A-Za-z]+)\?/;

const indexes = new WeakMap<ElementNode, Map<string, ElementNode>>();

/** The resources in a container or a Bundle, by each reference that leads to them. */
function resourcesIn(holder: ElementNode): Map<string, ElementNode> {
  let index = indexes.get(holder);
  if (index !== undefined) return index;
  indexes.set(holder, (index = new Map<string, ElementNode>()));
  for (const contained of holder.childrenNamed('contained')) {
    index.set(`#${asString(contained.object?.id) ?? ''}`, contained);
  }
  index.set('#', holder);
  for (const entry of holder.type === 'Bundle' ? holder.childrenNamed('entry') : []) {
    const [resource] = entry.childrenNamed('resource');
    if (resource === undefined) continue;
    const [fullUrl, id] = [asString(entry.object?.fullUrl), asString(resource.object?.id)];
    if (fullUrl !== undefined) index.set(fullUrl, resource);
    if (id !== undefined) index.set(`${resource.type}/${id}`, resource);
  }
  return index;
}

/** The contained resource or Bundle entry that a reference written at `from` leads to. */
export function resolveLocally(from: ElementNode, reference: string): ElementNode | undefined {
  const container = from.rootResource;
  const holder = reference.startsWith('#') ? container : container.parent?.resource;
  return holder && resourcesIn(holder).get(reference);
}

const referenceIn = ({ type, object }: ElementNode) =>
  type === 'CodeableReference' ? asObject(object?.reference) : object;

/** The text of a Reference, a CodeableReference or a canonical. */
export const referenceOf = (node: ElementNode): string | undefined =>
  asString(node.isPrimitive ? node.value : referenceIn(node)?.reference);

/** The resource types that a reference says it points to. A canonical's url says nothing. */
export function statedTargetsOf(node: ElementNode): string[] {
  const reference = referenceOf(node) ?? '';
  const local = reference === '' ? undefined : resolveLocally(node, reference);
  if (node.isPrimitive) return local && reference.startsWith('#') ? [local.type] : [];
  const written = (CONDITIONAL.exec(reference) ?? RESTFUL.exec(reference))?.[1];
  return [local?.type ?? written, asString(referenceIn(node)?.type)]
    .filter((type) => type !== undefined)
    .filter((type) => node.definitions.isResourceType(type));
}

export function checkTargets(
  node: ElementNode,
  allowed: readonly string[],
  demandedBy: string,
  report: FindingCollector,
): void {
  const wrong = statedTargetsOf(node).find((type) => !allowed.includes(type));
  if (wrong === undefined || allowed.some((type) => !node.definitions.isResourceType(type))) return;
  report.add({
    severity: 'error',
    code: 'structure',
    rule: 'reference-target',
    path: node.path,
    message: `This refers to ${wrong}, but ${demandedBy} allows only ${eitherOf(allowed)} here.`,
  });
}
