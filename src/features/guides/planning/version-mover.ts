import type { CqlName } from '../../../core/binding/graph/edge.js';
import { baseOf } from '../../../core/binding/graph/targets.js';
import { asString, withoutUndefined, type Resource } from '../../../fhir/json.js';
import { retarget, type NewIdentity } from '../../lifecycle/index.js';
import { urlOf, type Guide, type ListedItem } from '../guide.js';
import { GuideKinds } from '../guide-kinds.js';
import { GuideLinks, versionNamedBy, type Link } from './guide-links.js';

/** Writes into an item the versions that it, and the guide's other artifacts that it names, are to have. */
export class VersionMover {
  constructor(
    private readonly guide: Guide,
    private readonly links: GuideLinks,
    private readonly kinds: GuideKinds,
  ) {}

  /** `resource` is left as it is. `links` are those of its references that are to follow. */
  moved(
    resource: Resource,
    own: string,
    links: readonly Link[],
    versionFor: (item: ListedItem) => string,
  ): Resource {
    const { fhir, base, definition } = this.guide;
    const moving = links.filter((link) => {
      const named = versionNamedBy(link);
      return (
        link.target.ownership === 'own' &&
        !link.edge.cql &&
        named !== undefined &&
        named !== versionFor(link.target)
      );
    });
    const content = moving.length > 0 ? withoutUndefined(resource) : resource;
    if (moving.length > 0) {
      const edges = moving.map(({ edge, target, isStale }, key) => ({
        ...edge,
        artifact: { key, url: urlOf(target), type: target.resource.resourceType },
        caveat: isStale ? { rule: 'stale-entry' as const } : undefined,
      }));
      const identities = moving.map(({ target }, key): [number, NewIdentity] => [
        key,
        { id: asString(target.resource.id) ?? '', url: urlOf(target), version: versionFor(target) },
      ]);
      retarget(content, fhir, edges, new Map(identities), false);
    }

    const ofInclude = (name: CqlName) => {
      const target = this.links.named('include', name);
      if (target?.ownership !== 'own') return undefined;
      return {
        version: versionFor(target),
        leavesNamespace: definition !== undefined && baseOf(urlOf(definition)) !== base,
      };
    };
    const renamed =
      this.kinds.of(resource.resourceType)?.withVersions(content, fhir, own, ofInclude) ?? content;
    return { ...renamed, version: own || undefined };
  }
}
