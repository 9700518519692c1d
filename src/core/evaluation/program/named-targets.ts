// Finds a definition by the name that a Measure or a request gives.
import { LinkedLibrary, LinkedProgram, Target } from './linked-program.js';

const QUALIFIED = /^("[^"]+"|[^."]+)\.(.+)$/;

export const unquoted = (name: string) => name.trim().replace(/^"(.*)"$/, '$1');

export const isFunction = ({ definition }: Target): boolean => definition.type === 'FunctionDef';

function namedIn(library: LinkedLibrary | undefined, name: string): Target[] {
  if (library === undefined) return [];
  const { definitions, functions } = library.elm;
  const found = definitions.get(name) ?? functions.get(name) ?? [];
  return [found].flat().map((definition) => ({ library, definition }));
}

/** The definition of a name, or the overloads of the function. It may be `Library."Name"`. */
export function targetsOf({ root, libraries }: LinkedProgram, expression: string): Target[] {
  const own = namedIn(root, unquoted(expression));
  const [, qualifier, name] = QUALIFIED.exec(expression.trim()) ?? [];
  if (own.length > 0 || qualifier === undefined || name === undefined) return own;
  const library =
    root.includes.get(unquoted(qualifier)) ??
    libraries.findLast((it) => it.name === unquoted(qualifier));
  return namedIn(library, unquoted(name));
}
