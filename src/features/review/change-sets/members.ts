import type { ChangeKind } from '../../../contract/change-sets.js';
import {
  referenceTo,
  type Revision,
  type StoredResource,
} from '../../../core/artifacts/stored-resource.js';
import { ChangeSet, type ChangeSetEntry } from '../../../core/binding/change-sets/change-set.js';
import { canonicalOf } from '../../../core/binding/dependency.js';
import { BadParameter, NotFound } from '../../../fhir/errors.js';

/** By its canonical, its bare url, or its `Type/id`. */
export function memberNamed({ members, row }: ChangeSet, name: string): StoredResource {
  const all = members.map(({ resource }) => resource);
  const exact = all.filter((it) => canonicalOf(it) === name || referenceTo(it) === name);
  const [found, other] = exact.length > 0 ? exact : all.filter(({ url }) => url === name);
  if (found === undefined)
    throw new NotFound(`Change set ${row.key} has no member ${name.slice(0, 2048)}.`);
  if (other !== undefined)
    throw new BadParameter(
      `Change set ${row.key} has several versions of ${name}. Name one as URL|VERSION.`,
    );
  return found;
}

/** An entry for a resource as it is now. */
export const entryFor = (
  resource: StoredResource,
  change: ChangeKind,
  previous?: Pick<Revision, 'key' | 'revision'>,
): ChangeSetEntry => ({
  resource,
  change,
  revision: resource.revision,
  digest: resource.digest,
  previousKey: previous?.key ?? null,
  previousRevision: previous?.revision ?? null,
  reference: null,
  source: undefined,
});
