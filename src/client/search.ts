import type { Connection, Query } from './connection.js';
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
    const path = `${this.connection.base}/${encodeURIComponent(this.type)}`;
    // A mistyped parameter would otherwise be left out, and everything would match.
    const headers = { prefer: 'handling=strict' };
    let [search, query] = ['', this.parameters];
    for (;;) {
      const bundle = await this.connection.json<Bundle<unknown>>('GET', path + search, {
        query,
        headers,
      });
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
      [search, query] = [new URL(next.url).search, {}];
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
