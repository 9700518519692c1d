import { quoted } from '../finding.js';
import { isObject, type Json } from '../json.js';
import { InapplicablePatch, MalformedPatch } from './refusals.js';

/** The keys and indexes of a JSON Pointer (RFC 6901). */
export type Pointer = readonly string[];

export function readPointer(text: Json | undefined, member: string): Pointer {
  if (
    typeof text !== 'string' ||
    (text !== '' && !text.startsWith('/')) ||
    /~(?![01])/.test(text)
  ) {
    throw new MalformedPatch(`"${member}" must be a JSON Pointer, such as "/content/0/title".`);
  }
  const steps = text.split('/').slice(1);
  if (steps.includes('__proto__')) throw new MalformedPatch('"__proto__" is not allowed as a key.');
  return steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

export const describePointer = (pointer: Pointer): string =>
  quoted(pointer.map((step) => `/${step.replaceAll('~', '~0').replaceAll('/', '~1')}`).join(''));

export const indexIn = (step: string): number | undefined =>
  /^(0|[1-9]\d*)$/.test(step) ? Number(step) : undefined;

function childOf(parent: Json, step: string): Json | undefined {
  if (Array.isArray(parent)) return parent[indexIn(step) ?? parent.length];
  return isObject(parent) && Object.hasOwn(parent, step) ? parent[step] : undefined;
}

export const valueAt = (document: Json, pointer: Pointer): Json =>
  pointer.reduce((parent: Json, step, depth) => {
    const child = childOf(parent, step);
    if (child !== undefined) return child;
    throw new InapplicablePatch(
      `There is nothing at ${describePointer(pointer.slice(0, depth + 1))}.`,
    );
  }, document);
