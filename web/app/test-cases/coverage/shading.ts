// Turns clauses, which nest, into stretches of a line that each have one shade.
import { tokensByLine, type Token } from '../../code/cql-tokens';

export type Shade = 'covered' | 'uncovered' | undefined;

export interface ShadedClause {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  covered: boolean;
}

export interface Stretch {
  shade: Shade;
  tokens: Token[];
}

function stretchesOf(tokens: readonly Token[], shades: readonly Shade[]): Stretch[] {
  const stretches: Stretch[] = [];
  let column = 0;
  for (const { kind, text } of tokens) {
    for (let start = 0, end = 1; start < text.length; end++) {
      if (end < text.length && shades[column + end] === shades[column + start]) continue;
      const shade = kind === 'comment' ? undefined : shades[column + start];
      const [token, last] = [{ kind, text: text.slice(start, end) }, stretches.at(-1)];
      if (last && last.shade === shade) last.tokens.push(token);
      else stretches.push({ shade, tokens: [token] });
      start = end;
    }
    column += text.length;
  }
  return stretches;
}

/** Each clause comes before those inside it, so the innermost decides. Indentation and comments are not shaded. */
export function shadedLines(cql: string, clauses: readonly ShadedClause[]): Stretch[][] {
  const lines = tokensByLine(cql).map((tokens) => {
    const text = tokens.map((token) => token.text).join('');
    const indent = text.length - text.trimStart().length;
    return { tokens, indent, shades: new Array<Shade>(text.trimEnd().length) };
  });
  for (const { line, column, endLine, endColumn, covered } of clauses) {
    for (const [at, { indent, shades }] of lines.slice(line - 1, endLine).entries()) {
      const end = line + at === endLine ? endColumn : undefined;
      shades.fill(covered ? 'covered' : 'uncovered', at === 0 ? column - 1 : indent, end);
    }
  }
  return lines.map(({ tokens, shades }) => stretchesOf(tokens, shades));
}
