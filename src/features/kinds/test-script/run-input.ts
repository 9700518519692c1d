import { referenceForFile } from '../../../core/binding/graph/targets.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';

/** Values for a script's variables, each written `NAME=VALUE`. */
export const parseVariables = (given: readonly string[]): Map<string, string> =>
  new Map(
    given.map((text) => {
      const at = text.indexOf('=');
      if (at < 1)
        throw new BadParameter(`A variable is given as NAME=VALUE, not as ${quoted(text)}.`);
      return [text.slice(0, at), text.slice(at + 1)];
    }),
  );

/** What to look for in a repository: the reference, then `Patient/example` for `fixtures/Patient/example.json`. */
export function storedFormsOf(reference: string): string[] {
  const ofFile = referenceForFile(reference);
  return ofFile === undefined ? [reference] : [reference, ofFile];
}
