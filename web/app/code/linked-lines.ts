import { tokensByLine, type Token } from './cql-tokens';

export interface Span {
  start: number;
  end: number;
}

/** A stretch of one line, which is all within one link or within none. */
export interface Piece<Link> {
  tokens: Token[];
  link?: Link;
}

/** The coloured lines of some CQL, cut where its links start and end. Links do not overlap. */
export function linkedLines<Link extends Span>(
  cql: string,
  links: readonly Link[],
): Piece<Link>[][] {
  const sorted = links.toSorted((a, b) => a.start - b.start);
  let [at, next] = [0, 0];
  return tokensByLine(cql).map((tokens) => {
    const pieces: Piece<Link>[] = [];
    for (const { kind, text } of tokens) {
      for (const end = at + text.length; at < end;) {
        while ((sorted[next]?.end ?? Infinity) <= at) next++;
        const coming = sorted[next];
        const link = coming && coming.start <= at ? coming : undefined;
        const cut = Math.min(end, link?.end ?? coming?.start ?? end);
        const token = { kind, text: cql.slice(at, cut) };
        const last = pieces.at(-1);
        if (last && last.link === link) last.tokens.push(token);
        else pieces.push({ tokens: [token], link });
        at = cut;
      }
    }
    at += cql.startsWith('\r\n', at) ? 2 : 1;
    return pieces;
  });
}
