import { type Connection, type Query, pathStep, pairsOf } from './connection.js';
import type { Artifact, Bundle, StoredResource } from './resources.js';

export interface SearchPage<Match> {
  /** Of all pages. */
  total: number | undefined;
  matches: Match[];
  /** What `_include` and `_revinclude` brought. */
  included: StoredResource[];
}

/** Iterating it gives every match. A page is fetched only when it is needed. */
export class Search<Match = Artifact> implements AsyncIterable<Match> {
  constructor(
    private readonly connection: Connection,
    private readonly type: string,
    private readonly parameters: Query,
  ) {}

  async *pages(): AsyncGenerator<SearchPage<Match>, void> {
    // By POST, since a long list of values does not fit in an address.
    const path = `${this.connection.base}/${pathStep(this.type)}/_search`;
    const headers = {
      'content-type': 'application/x-www-form-urlencoded',
      // A mistyped parameter would otherwise be left out, and everything would match.
      prefer: 'handling=strict',
    };
    let body = new URLSearchParams(pairsOf(this.parameters)).toString();
    for (;;) {
      const bundle = await this.connection.json<Bundle<unknown>>('POST', path, { body, headers });
      const inMode = (mode: string) =>
        (bundle.entry ?? []).flatMap((it) => (it.search?.mode === mode ? [it.resource] : []));
      yield {
        total: bundle.total,
        matches: inMode('match') as Match[],
        included: inMode('include') as StoredResource[],
      };
      const next = bundle.link?.find(({ relation }) => relation === 'next');
      if (next === undefined) return;
      // The link may name the server by another address, and the token is for this one alone.
      body = new URL(next.url).searchParams.toString();
    }
  }

  async firstPage(): Promise<SearchPage<Match>> {
    return (await this.pages().next()).value as SearchPage<Match>;
  }

  async toArray(): Promise<Match[]> {
    const all = [];
    for await (const match of this) all.push(match);
    return all;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Match, void> {
    for await (const { matches } of this.pages()) yield* matches;
  }
}
