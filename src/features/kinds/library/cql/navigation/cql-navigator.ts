import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../../../../core/access/permissions.js';
import { ResourceBodies } from '../../../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../../../core/artifacts/stored-resource.js';
import { Dependencies } from '../../../../../core/binding/dependencies.js';
import type { Dependency } from '../../../../../core/binding/dependency.js';
import type { Origin } from '../../../../../core/binding/referrers.js';
import { readableCqlOf } from '../../library-references.js';
import type { Span } from '../header.js';
import { cqlExpressionsIn, inScopeOf, type CqlExpression } from './expressions.js';
import type { Mention } from './mentions.js';
import type { Declared } from './statements.js';
import { CqlSymbols, type Meaning } from './symbols.js';

const KEPT_CHARACTERS = 4_000_000;
const EXCERPT_LENGTH = 400;

export interface Target {
  library: StoredResource;
  /** What the mentioning CQL calls that Library, unless it is its own. */
  include: string | undefined;
  kind: string;
  name: string;
  line: number;
  excerpt: string;
  isOverloaded: boolean;
}

export interface Link extends Span {
  targets: Target[];
}

/** A Library's CQL, with what the binder says that its header means. */
export interface BoundSymbols {
  library: StoredResource;
  symbols: CqlSymbols;
  bindingOf(declaration: Declared): Dependency | undefined;
  linkOf(mention: Mention): Link;
}

export interface LinkedExpression extends CqlExpression {
  links: Link[];
}

const leadsSomewhere = ({ targets }: Link) => targets.length > 0;

/** Says what the names in CQL mean. The binder chooses each Library, and nothing is compiled. */
@Injectable()
export class CqlNavigator {
  private readonly symbols = new LRUCache<string, { read: CqlSymbols | undefined }>({
    maxSize: KEPT_CHARACTERS,
    sizeCalculation: ({ read }) => 100 + (read?.text.length ?? 0),
  });
  private readonly expressions = new LRUCache<string, CqlExpression[]>({
    maxSize: KEPT_CHARACTERS,
    sizeCalculation: (all) => all.reduce((sum, { text }) => sum + 200 + text.length, 100),
  });

  constructor(
    private readonly dependencies: Dependencies,
    private readonly bodies: ResourceBodies,
  ) {}

  /** Nothing unless it is a Library whose CQL can be read. */
  async symbolsOf(library: StoredResource): Promise<CqlSymbols | undefined> {
    if (library.type !== 'Library') return undefined;
    const known = this.symbols.get(library.digest);
    if (known) return known.read;
    const source = readableCqlOf(await this.bodies.resourceOf(library));
    const read = source && new CqlSymbols(source.cql);
    this.symbols.set(library.digest, { read });
    return read;
  }

  async expressionsOf(source: StoredResource): Promise<CqlExpression[]> {
    const key = `${source.fhir} ${source.digest}`;
    const found =
      this.expressions.get(key) ??
      cqlExpressionsIn(await this.bodies.resourceOf(source), source.fhir);
    this.expressions.set(key, found);
    return found;
  }

  async open(caller: Caller, origin: Origin): Promise<BoundSymbols | undefined> {
    const library = origin.source;
    const symbols = await this.symbolsOf(library);
    if (symbols === undefined) return undefined;
    const [edges = []] = await this.dependencies.direct(caller, [origin]);
    const byTarget = new Map(
      edges.filter(({ cql, form }) => cql && form !== 'model').map((it) => [it.target, it]),
    );
    const bindingOf = ({ target }: Declared) => byTarget.get(target ?? '');
    const included = new Map<string, CqlSymbols>();
    const libraries = new Map<string | undefined, StoredResource>();
    for (const include of symbols.declarations.filter(({ kind }) => kind === 'include')) {
      const bound = bindingOf(include)?.artifact;
      const read = bound && (await this.symbolsOf(bound));
      if (bound === undefined || read === undefined) continue;
      included.set(include.name, read);
      libraries.set(include.name, bound);
    }
    const targetOf = ({ include, declaration, isOverloaded }: Meaning): Target => {
      const { kind, name, start, end } = declaration;
      const holder = included.get(include ?? '') ?? symbols;
      const isCut = end - start > EXCERPT_LENGTH;
      return {
        library: libraries.get(include) ?? library,
        line: holder.lineAt(start),
        excerpt:
          holder.text.slice(start, isCut ? start + EXCERPT_LENGTH : end) + (isCut ? '…' : ''),
        include,
        kind,
        name,
        isOverloaded,
      };
    };
    const linkOf = (mention: Mention): Link => ({
      start: mention.start,
      end: mention.end,
      targets: symbols.meaningsOf(mention, included).map(targetOf),
    });
    return { library, symbols, bindingOf, linkOf };
  }

  linksIn(bound: BoundSymbols): Link[] {
    return bound.symbols.mentions.map((it) => bound.linkOf(it)).filter(leadsSomewhere);
  }

  /** The CQL in a resource's own elements, read in the Libraries that the resource is bound to. */
  async linkedExpressionsOf(caller: Caller, origin: Origin): Promise<LinkedExpression[]> {
    const expressions = await this.expressionsOf(origin.source);
    if (expressions.length === 0) return [];
    const [edges = []] = await this.dependencies.direct(caller, [origin]);
    const toLibraries = edges.filter(({ artifact }) => artifact?.type === 'Library');
    const opened = new Map<Dependency, BoundSymbols | undefined>();
    const linked: LinkedExpression[] = [];
    for (const expression of expressions) {
      const links = new Map<number, Link>();
      for (const edge of inScopeOf(expression, toLibraries)) {
        if (edge.artifact && !opened.has(edge))
          opened.set(edge, await this.open(caller, { source: edge.artifact, scope: edge.scope }));
        const bound = opened.get(edge);
        const mentions = bound?.symbols.mentionsInExpression(expression.text) ?? [];
        const found = mentions.flatMap((it) => bound?.linkOf(it) ?? []).filter(leadsSomewhere);
        for (const link of found) if (!links.has(link.start)) links.set(link.start, link);
        if (found.some(({ start, end }) => end - start === expression.text.length)) break;
      }
      linked.push({ ...expression, links: [...links.values()] });
    }
    return linked;
  }
}
