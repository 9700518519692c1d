import { isByName, type CqlName, type Edge } from '../../../core/binding/graph/edge.js';
import { GraphIndex } from '../../../core/binding/graph/graph-index.js';
import {
  isRelative,
  readTarget,
  referenceForFile,
  typeNamedBy,
} from '../../../core/binding/graph/targets.js';
import { groupedBy } from '../../../fhir/grouping.js';
import type { Resource } from '../../../fhir/json.js';
import { comparisonFor } from '../../../versioning/algorithms.js';
import { packageNameOf } from '../../packaging/index.js';
import { urlOf, versionOf, type Guide, type ListedItem } from '../guide.js';

// Within a guide, a reference to one of its files means that file, whatever version a push gives it.

/** A reference from one item of a guide to another. */
export interface Link {
  edge: Edge;
  target: ListedItem;
  /** It is an entry of `relatedArtifact` under a base that the target had once. */
  isStale?: boolean;
  /** It names another version of one of the guide's own urls, and goes on meaning that. */
  isPinnedElsewhere?: boolean;
}

const nameKey = (form: string, name: string): string => `${form} ${name}`;
const newestFirst = (a: ListedItem, b: ListedItem): number =>
  comparisonFor('natural', 'inferred')(versionOf(b), versionOf(a));

/** The version that a link names, if it names one. */
export const versionNamedBy = ({ edge }: Pick<Link, 'edge'>): string | undefined =>
  isByName(edge) ? edge.cql?.version : readTarget(edge.target).version;

export class GuideLinks {
  private readonly byUrl;
  private readonly byReference;
  private readonly byName;
  private readonly edges = new Map<ListedItem, Edge[]>();

  constructor(
    private readonly guide: Guide,
    private readonly index: Pick<GraphIndex, 'read'>,
  ) {
    const artifacts = guide.items
      .filter(({ ownership }) => ownership !== 'example')
      .toSorted(newestFirst);
    this.byUrl = groupedBy(artifacts, urlOf);
    this.byReference = new Map(guide.items.map((item) => [item.reference, item]));
    const offered = artifacts.flatMap((item) => {
      // Reading a large value set takes long, and only a Library offers a name.
      if (item.ownership !== 'own' && item.resource.resourceType !== 'Library') return [];
      const { node, offers } = index.read(item.resource, guide.fhir);
      this.edges.set(item, node.edges);
      return offers.map((offer) => ({ item, offer }));
    });
    this.byName = groupedBy(offered, ({ offer }) => nameKey(offer.form, offer.name));
  }

  /** Those of one of the guide's own items, or of another content of it, such as its last release. */
  of(source: ListedItem, content?: Resource): Link[] {
    const edges = content
      ? this.index.read(content, this.guide.fhir).node.edges
      : (this.edges.get(source) ?? []);
    return edges
      .filter(({ followed }) => followed)
      .flatMap((edge) => this.linkOf(source, edge) ?? []);
  }

  /** The item that an `include` line, or a model's name, means. */
  named(form: string, { namespace, name, version }: CqlName): ListedItem | undefined {
    const { definition } = this.guide;
    const isOwnNamespace =
      namespace === undefined || (definition && namespace === packageNameOf(definition.resource));
    const offers = this.byName.get(nameKey(form, name)) ?? [];
    const own = isOwnNamespace ? offers.filter(({ item }) => item.ownership === 'own') : [];
    const fitting = (
      isOwnNamespace ? [...own, ...offers] : offers.filter(({ item }) => item.ownership !== 'own')
    ).find(({ offer }) => (version ?? offer.version) === offer.version);
    return (fitting ?? (form === 'include' ? own[0] : undefined))?.item;
  }

  private linkOf(source: ListedItem, edge: Edge): Link | undefined {
    if (isByName(edge)) {
      const target = edge.cql && this.named(edge.form, edge.cql);
      return target && { edge, target };
    }
    const { url, version } = readTarget(edge.target);
    const byId = this.byReference.get(
      edge.form === 'reference' ? (referenceForFile(url) ?? url) : url,
    );
    const versions = byId
      ? [byId]
      : (this.byUrl.get(isRelative(url) ? `${this.guide.base}/${url}` : url) ?? []);
    const exact = versions.find((item) => (version ?? versionOf(item)) === versionOf(item));
    if (exact !== undefined) return { edge, target: exact };

    const [target] = versions;
    if (target === undefined) return this.staleLinkOf(edge);
    if (target.ownership !== 'own' || target === source) return undefined;
    // Tooling keeps the contained lists, and runs later than a version is raised.
    const isOfTooling = edge.path.includes('.contained[') || versionOf(target) === '';
    return { edge, target, isPinnedElsewhere: !isOfTooling };
  }

  private staleLinkOf(edge: Edge): Link | undefined {
    const { url, version } = readTarget(edge.target);
    if (
      edge.form !== 'canonical' ||
      !/relatedArtifact/i.test(edge.path) ||
      typeNamedBy(url) !== 'Library'
    )
      return undefined;
    const target = this.named('include', { name: url.slice(url.lastIndexOf('/') + 1), version });
    const isMeant =
      target?.ownership === 'own' && (version ?? versionOf(target)) === versionOf(target);
    return isMeant ? { edge, target, isStale: true } : undefined;
  }
}
