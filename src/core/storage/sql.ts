export type Dialect = 'sqlite' | 'postgres';
export type SqlValue = string | number | boolean | Buffer | null;

/** A piece of SQL with its parameters. Users' text only ever gets into the parameters. */
export class Sql {
  constructor(
    readonly text: string,
    readonly parameters: readonly SqlValue[] = [],
  ) {}
}

/** Each value becomes a parameter, and each `Sql` is set in as it is. */
export function sql(strings: TemplateStringsArray, ...values: (Sql | SqlValue)[]): Sql {
  const parts = values.map((value) => (value instanceof Sql ? value : new Sql('?', [value])));
  return new Sql(
    strings.map((text, index) => text + (parts[index]?.text ?? '')).join(''),
    parts.flatMap(({ parameters }) => parameters),
  );
}

export const joined = (parts: readonly Sql[], separator: string): Sql =>
  new Sql(
    parts.map(({ text }) => text).join(separator),
    parts.flatMap(({ parameters }) => parameters),
  );

export const listOf = (values: readonly SqlValue[]): Sql =>
  joined(
    values.map((value) => sql`${value}`),
    ', ',
  );

// Halving keeps a long list under SQLite's limit on the depth of an expression.
function balanced(parts: readonly Sql[], operator: string, ofNone: Sql): Sql {
  if (parts.length <= 1) return parts[0] ?? ofNone;
  const halves = [parts.slice(0, parts.length >> 1), parts.slice(parts.length >> 1)];
  return sql`(${joined(
    halves.map((half) => sql`(${balanced(half, operator, ofNone)})`),
    ` ${operator} `,
  )})`;
}

export const allOf = (parts: readonly Sql[]): Sql => balanced(parts, 'AND', sql`TRUE`);
export const anyOf = (parts: readonly Sql[]): Sql => balanced(parts, 'OR', sql`FALSE`);
