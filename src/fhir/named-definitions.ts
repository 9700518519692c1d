// How another artifact's Expression names a definition in a Library's CQL.
import { asString, type JsonObject } from './json.js';

/** What a Library's CQL defines, private or not. */
export interface CqlDefinitions {
  /** From its `library` line. */
  library: string | undefined;
  expressions: Set<string>;
  functions: Set<string>;
  /** Its parameters, codes, value sets and the like, and what it calls its includes. */
  others: Set<string>;
}

/** Signs and words that show `text/cql` to be an expression, where most artifacts give a name. */
const INLINE_CQL = /[[\](){}<>=~+*'|]|".*".*"|.".*"$|^".*".|^(true|false|null|\d+)$|^(exists|not) /;

export interface NamedDefinition {
  text: string;
  /** Whether its language allows any CQL, and not only a name. */
  mayBeInline: boolean;
}

/** Nothing if it is in another language, is said to be inline, or has a Library of its own. */
export function definitionNamedBy(expression: JsonObject): NamedDefinition | undefined {
  const { language, expression: text, reference } = expression;
  const match = /^text\/cql([.-]identifier)?$/.exec(asString(language) ?? '');
  if (match === null || typeof text !== 'string' || reference !== undefined) return undefined;
  return { text, mayBeInline: match[1] === undefined };
}

export const looksInline = ({ text, mayBeInline }: NamedDefinition): boolean =>
  mayBeInline && INLINE_CQL.test(text);

export const unquoted = (text: string): string => /^(["`])(.*)\1$/s.exec(text)?.[2] ?? text;

/** Whether a text names one of these, as `Name`, `"Name"` or `Library."Name"`. */
export const isDefinedIn = (
  text: string,
  libraries: readonly CqlDefinitions[],
  kind: Exclude<keyof CqlDefinitions, 'library'>,
): boolean =>
  libraries.some(({ library = '', [kind]: names }) => {
    const qualifier = [`${library}.`, `"${library}".`].find((it) => text.startsWith(it));
    const readings = [text, unquoted(text), unquoted(text.slice(qualifier?.length ?? 0))];
    return readings.some((name) => names.has(name));
  });

/** `the Library A or B`. */
export function describeLibraries(libraries: readonly CqlDefinitions[]): string {
  const names = libraries.flatMap(({ library }) => library ?? []).join(' or ');
  return `the Library${names && ` ${names}`}`;
}
