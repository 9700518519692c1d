import type { Test } from './fhirpath.js';

const LOOKS_AROUND = /%(?!ucum)|\$this|\b(?:children|descendants|resolve|comparable|toString)\(/;
const PRESENCE_TEST = /\b\w+\.(?:exists|empty)\(\)/g;
const MAX_ANSWERS = 500;
const MAX_KEY_LENGTH = 200;

const wordsIn = (text: string): Set<string> => new Set(text.match(/\w+/g));

/** The children whose values an expression may read. Nothing if it may read more than it names. */
export const namesReadBy = (expression: string): Set<string> | undefined =>
  LOOKS_AROUND.test(expression) ? undefined : wordsIn(expression.replace(PRESENCE_TEST, ''));

/**
 * Most of HL7's invariants read a few children, often only to see if they are there, and the same
 * combinations come up again and again. Looking the answer up is many times faster than FHIRPath.
 */
export function remembering(test: Test, expression: string): Test {
  const read = namesReadBy(expression);
  if (read === undefined) return test;
  const mentioned = wordsIn(expression);
  const answers = new Map<string, boolean>();
  return (node) => {
    if (node.isPrimitive || node.isResource) return test(node);
    let key = '';
    for (const { name, member, index, value, object } of node.children) {
      const jsonName = member?.name ?? name;
      if (read.has(name) || read.has(jsonName)) {
        key += jsonName + JSON.stringify(value === object ? value : [value, object]);
        if (key.length > MAX_KEY_LENGTH) return test(node);
      } else if (!index && (mentioned.has(name) || mentioned.has(jsonName))) {
        key += `${jsonName} `;
      }
    }
    const answer = answers.get(key) ?? test(node);
    if (answers.size < MAX_ANSWERS) answers.set(key, answer);
    return answer;
  };
}
