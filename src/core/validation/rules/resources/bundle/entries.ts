import { groupedBy } from '../../../../../fhir/grouping.js';
import { asObject, asString } from '../../../../../fhir/json.js';
import { oncePer } from '../../../../../fhir/once-per.js';
import type { ElementNode } from '../../../element-node.js';
import { isAbsoluteUri, restfulPartsOf } from '../addresses.js';
import { childOf, textOf } from '../node-values.js';

export interface Entry {
  node: ElementNode;
  fullUrl: string | undefined;
  resource: ElementNode | undefined;
}

const versionOf = ({ resource }: Entry) => asString(asObject(resource?.object?.meta)?.versionId);

/** The entries of a Bundle, found the way that FHIR resolves a reference. */
export class Entries {
  readonly all: Entry[];
  private readonly byFullUrl: Map<string | undefined, Entry[]>;
  private readonly byVersion: Map<string, Entry[]>;
  private readonly byTypeAndId: Map<string, Entry[]>;

  constructor(bundle: ElementNode) {
    this.all = bundle.childrenNamed('entry').map((node) => ({
      node,
      fullUrl: textOf(node, 'fullUrl'),
      resource: childOf(node, 'resource'),
    }));
    const filled = this.all.filter(({ resource }) => resource);
    this.byFullUrl = groupedBy(filled, ({ fullUrl }) => fullUrl);
    this.byVersion = groupedBy(filled, (it) => `${it.fullUrl ?? ''} ${versionOf(it) ?? ''}`);
    this.byTypeAndId = groupedBy(
      filled,
      ({ resource }) => `${resource?.type ?? ''}/${textOf(resource, 'id') ?? ''}`,
    );
  }

  /** A relative reference takes its base from the fullUrl of its own entry, if that is RESTful. */
  resolve(reference: string, from: Entry | undefined): readonly Entry[] {
    const [address = '', version] = reference.replace(/#.*/s, '').split('/_history/');
    const base = isAbsoluteUri(address)
      ? ''
      : from && restfulPartsOf(from.fullUrl ?? '', from.node.definitions)?.base;
    const url = (base ?? '') + address;
    if (version === undefined) return this.byFullUrl.get(url) ?? [];
    return this.byVersion.get(`${url} ${version}`) ?? this.byVersion.get(`${url} `) ?? [];
  }

  /** The entry that `Patient/1` seems to mean, whatever its fullUrl. */
  withTypeAndId(reference: string): Entry | undefined {
    return this.byTypeAndId.get(reference)?.[0];
  }
}

export const entriesOf = oncePer((bundle: ElementNode) => new Entries(bundle));
