// Turns what a case was given as into resources that each have an id, and refer to one another by it.
import { digestOf } from '../../../fhir/digest.js';
import {
  asObject,
  asString,
  isObject,
  isResource,
  objectsIn,
  type Json,
  type Resource,
} from '../../../fhir/json.js';
import { compareBytes } from '../../../versioning/comparisons.js';

export type TestedType = 'Library' | 'Measure';

export interface CaseResource {
  resource: Resource;
  /** Relative to the case's folder. */
  file?: string | undefined;
}

export interface CaseEntry extends CaseResource {
  /** Where in a Bundle it was. */
  place?: string | undefined;
  /** What its Bundle called it. */
  fullUrl?: string | undefined;
}

export const referenceTo = ({ resourceType, id }: Resource): string =>
  `${resourceType}/${asString(id) ?? ''}`;

/** Names an entry in a fault. */
export const labelOf = ({ resource, file, place }: CaseEntry): string =>
  [file, place].filter(Boolean).join(', ') || referenceTo(resource);

export function entriesOf({ resource: bundle, file }: CaseResource, faults: string[]): CaseEntry[] {
  return objectsIn(bundle.entry).flatMap(({ resource, fullUrl, request, search }, index) => {
    if (resource === undefined || asObject(search)?.mode === 'outcome') return [];
    const { method, url } = asObject(request) ?? {};
    const at = {
      file,
      place: `Bundle.entry[${index}]`,
      fullUrl: asString(fullUrl) ?? (method === 'PUT' ? asString(url) : undefined),
    };
    if (isResource(resource)) return { ...at, resource };
    const label = labelOf({ ...at, resource: bundle });
    faults.push(`${label}: A resource must be an object with a resourceType.`);
    return [];
  });
}

const hasId = ({ resource }: CaseEntry): boolean => Boolean(asString(resource.id));

/** It depends on neither the name of a file nor the order of entries. */
const idFor = ({ resource, fullUrl = '' }: CaseEntry): string =>
  /[/:]([A-Za-z0-9.-]{1,64})$/.exec(fullUrl)?.[1] ?? digestOf(resource).slice(0, 16);

function withIds(entries: readonly CaseEntry[]): CaseEntry[] {
  const taken = new Set(entries.filter(hasId).map(({ resource }) => referenceTo(resource)));
  return entries.map((entry) => {
    if (hasId(entry))
      // Any other full url ends in the id, which is all that CQL reads of a reference.
      return entry.fullUrl?.startsWith('urn:') ? entry : { ...entry, fullUrl: undefined };
    const wanted = idFor(entry);
    const resource = { ...entry.resource, id: wanted };
    for (let number = 2; taken.has(referenceTo(resource)); number++)
      resource.id = `${wanted.slice(0, 56)}-${number}`;
    taken.add(referenceTo(resource));
    return { ...entry, resource };
  });
}

function withReferences(value: Json | undefined, targets: Map<string, string>): Json | undefined {
  if (Array.isArray(value)) return value.map((item) => withReferences(item, targets) ?? null);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => [
      name,
      name === 'reference' && typeof member === 'string'
        ? (targets.get(member) ?? member)
        : withReferences(member, targets),
    ]),
  );
}

function withFullUrlsResolved(entries: CaseEntry[]): CaseEntry[] {
  const targets = new Map(
    entries.flatMap(({ fullUrl, resource }) =>
      fullUrl === undefined ? [] : [[fullUrl, referenceTo(resource)] as const],
    ),
  );
  if (targets.size === 0) return entries;
  return entries.map((entry) => ({
    ...entry,
    resource: withReferences(entry.resource, targets) as Resource,
  }));
}

function withoutCopies(entries: readonly CaseEntry[], faults: string[]): CaseEntry[] {
  const kept = new Map<string, CaseEntry>();
  for (const entry of entries) {
    const reference = referenceTo(entry.resource);
    const first = kept.get(reference);
    if (first === undefined) kept.set(reference, entry);
    else if (digestOf(first.resource) !== digestOf(entry.resource))
      faults.push(
        `${labelOf(entry)}: ${labelOf(first)} is ${reference} too, with other content. Give one of the two another id.`,
      );
  }
  return [...kept].sort(([a], [b]) => compareBytes(a, b)).map(([, entry]) => entry);
}

/** Each resource once, in the order of `Type/id`. */
export const identified = (entries: readonly CaseEntry[], faults: string[]): CaseEntry[] =>
  withoutCopies(withFullUrlsResolved(withIds(entries)), faults);
