import { asString, type Json } from '../../../src/fhir/json';
import { folded } from '../../../src/fhir/text/folding';
import { nameOfSystem } from '../elements/code-systems';

export interface Code {
  code: string;
  display: string;
  /** A definition, or what else there is to say of it. */
  note?: string;
  /** Such as "inactive". */
  marks: string[];
  depth: number;
  parent?: Code | undefined;
}

export interface CodeGroup {
  system: string | undefined;
  version?: string | undefined;
  isExcluded?: boolean;
  codes: Code[];
}

export const textIn = (value: Json | undefined): string => asString(value) ?? '';

/** A system is matched by its whole name or its first word, so "CT scan" is not about SNOMED CT. */
function withoutSystem(words: string[], system: string | undefined): string[] {
  const [first, second] = folded(nameOfSystem(system) ?? '').split(' ');
  const isName = (word: string, index: number) =>
    word === first ||
    (word === second && words[index - 1] === first) ||
    word === system?.toLowerCase();
  return words.filter((word, index) => !isName(word, index));
}

/**
 * Prepares the groups once, and gives a function that keeps the codes with every word of a query,
 * in the code, its texts or the name of its system.
 */
export function filterFor(groups: readonly CodeGroup[]): (query: string) => CodeGroup[] {
  let texts: string[][] | undefined;
  return (query) => {
    const words = folded(query).split(/\s+/).filter(Boolean);
    if (words.length === 0) return [...groups];
    texts ??= groups.map(({ codes }) =>
      codes.map(({ code, display, note = '', marks }) =>
        folded(`${code} ${display} ${note} ${marks.join(' ')}`),
      ),
    );
    return groups.flatMap((group, index) => {
      const wanted = withoutSystem(words, group.system);
      const codes = group.codes.filter((_, place) =>
        wanted.every((word) => texts?.[index]?.[place]?.includes(word)),
      );
      return codes.length > 0 ? { ...group, codes } : [];
    });
  };
}

export const countOf = (groups: readonly CodeGroup[]): number =>
  groups.reduce((sum, { codes }) => sum + codes.length, 0);
