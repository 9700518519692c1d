import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../../../core/access/permissions.js';
import type { StoredResource } from '../../../../../core/artifacts/stored-resource.js';
import { Dependents, sourcesOf } from '../../../../../core/binding/dependents.js';
import { CqlNavigator, type Link } from './cql-navigator.js';

export interface Use {
  artifact: StoredResource;
  /** The declaration that it is in, or what people call the element. */
  within: string | undefined;
  line?: number;
  path?: string;
  isCertain: boolean;
}

interface Sought {
  caller: Caller;
  library: StoredResource;
  name: string;
}

const leadsTo = ({ targets }: Link, { library, name }: Sought) =>
  targets.some((target) => target.library.key === library.key && target.name === name);

const distinct = (all: StoredResource[]) => [...new Map(all.map((it) => [it.key, it])).values()];

/** Who uses a declaration of one version of a Library, among what the caller may see. */
@Injectable()
export class CqlUses {
  constructor(
    private readonly navigator: CqlNavigator,
    private readonly dependents: Dependents,
  ) {}

  async of(caller: Caller, library: StoredResource, name: string): Promise<Use[]> {
    const sought = { caller, library, name };
    const [edges = []] = await this.dependents.direct(caller, [library]);
    const includers = sourcesOf(edges.filter(({ form }) => form === 'include'));
    // A criterion can reach it through the Measure's own Library, as `Common."Name"`.
    const further = (await this.dependents.direct(caller, includers)).flat();
    const holders = sourcesOf([...edges, ...further]).filter(({ type }) => type !== 'Library');
    const uses: Use[][] = [];
    for (const source of distinct([library, ...includers]))
      uses.push(await this.inCql(source, sought));
    for (const source of holders) uses.push(await this.inElements(source, sought));
    return uses.flat();
  }

  /** One for each declaration that uses it, however often. */
  private async inCql(source: StoredResource, sought: Sought): Promise<Use[]> {
    const symbols = await this.navigator.symbolsOf(source);
    const mentions = symbols?.mentions.filter(({ name }) => name === sought.name) ?? [];
    const bound = mentions.length > 0 && (await this.navigator.open(sought.caller, { source }));
    if (!bound) return [];
    const uses = new Map<number, Use>();
    for (const mention of mentions) {
      const link = bound.linkOf(mention);
      if (!leadsTo(link, sought) || uses.get(mention.within.start)?.isCertain) continue;
      uses.set(mention.within.start, {
        artifact: source,
        within: mention.within.name,
        line: bound.symbols.lineAt(mention.start),
        isCertain: link.targets.length === 1,
      });
    }
    return [...uses.values()];
  }

  private async inElements(source: StoredResource, sought: Sought): Promise<Use[]> {
    const expressions = await this.navigator.expressionsOf(source);
    if (!expressions.some(({ text }) => text.includes(sought.name))) return [];
    const linked = await this.navigator.linkedExpressionsOf(sought.caller, { source });
    return linked.flatMap(({ links, label, path }) => {
      const link = links.find((it) => leadsTo(it, sought));
      return link
        ? { artifact: source, within: label, path, isCertain: link.targets.length === 1 }
        : [];
    });
  }
}
