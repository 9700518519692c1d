import { quoted } from '../../../../fhir/finding.js';
import type { LockedResource, ReleaseStatement } from '../../../signatures/statement.js';
import type { CheckedResource, TrustedRelease } from './own-signature.js';
import { isSameCanonical, nameOf, NOT_AS_RELEASED, problem, type Problem } from './problems.js';

/** The files that the signed closure accounts for, as they are or as a problem. */
export interface ClosureCheck {
  accounted: Set<CheckedResource>;
  problems: Problem[];
}

/** A file that was retired after the lock was written counts as the release that it was. */
const digestsOf = ({ resource, signature, fault }: CheckedResource): string[] => [
  resource.digest,
  ...(fault ? [] : [signature?.statement.retired?.releasedAs ?? []].flat()),
];

/** The lock vouches for its content. Its own signature must hold if the same repository gave it one. */
function faultOf(file: CheckedResource, locked: LockedResource): Problem | undefined {
  if (file.fault)
    return locked.signed || file.fault.kind !== 'unknown-key' ? file.fault : undefined;
  return locked.signed && !file.signature
    ? problem('not-signed', file, 'Its signature was removed.')
    : undefined;
}

function inPlaceOf(
  locked: LockedResource,
  spare: readonly CheckedResource[],
): CheckedResource | undefined {
  const [same, other] = [
    ({ resource }: CheckedResource) =>
      locked.url === undefined
        ? resource.reference === locked.reference
        : isSameCanonical(resource, locked),
    ({ resource }: CheckedResource) => resource.type === locked.type && resource.url === locked.url,
  ];
  return spare.find(same) ?? spare.find(other);
}

/** Holds the resources of a package against what its root was locked to. */
export function checkClosure(
  { closure, ...root }: ReleaseStatement,
  files: readonly CheckedResource[],
): ClosureCheck {
  const [accounted, problems] = [new Set<CheckedResource>(), [] as Problem[]];
  const byDigest = new Map<string, CheckedResource[]>();
  for (const file of files)
    for (const digest of digestsOf(file))
      byDigest.set(digest, [...(byDigest.get(digest) ?? []), file]);
  const byReference = new Map(files.map((file) => [file.resource.reference, file]));

  const unmatched: LockedResource[] = [];
  for (const locked of closure) {
    const candidates = byDigest.get(locked.digest) ?? [];
    const file = candidates.find((it) => !accounted.has(it)) ?? candidates[0];
    if (file === undefined) {
      unmatched.push(locked);
      continue;
    }
    accounted.add(file);
    problems.push(...[faultOf(file, locked) ?? []].flat());
    // An import may give a resource another id. But no other resource may come to have this one.
    const holder = byReference.get(locked.reference ?? '');
    if (holder && !candidates.includes(holder))
      problems.push(
        problem(
          'swapped',
          holder,
          `It has the id ${locked.reference ?? ''}, by which the release means another resource.`,
        ),
      );
  }

  for (const locked of unmatched) {
    // A lock has two revisions of what was retired between two releases, and a package has one.
    const isHeld = ({ resource }: CheckedResource) =>
      locked.url !== undefined && isSameCanonical(resource, locked);
    if ([...accounted].some(isHeld)) continue;
    const file = inPlaceOf(
      locked,
      files.filter((it) => !accounted.has(it)),
    );
    if (file === undefined) {
      problems.push(
        problem('removed', { resource: locked }, `${nameOf(root)} was released with it.`),
      );
      continue;
    }
    accounted.add(file);
    problems.push(
      isSameCanonical(file.resource, locked)
        ? problem('changed', file, NOT_AS_RELEASED)
        : problem(
            'swapped',
            file,
            `${nameOf(root)} was released with ${nameOf(locked)} in its place.`,
          ),
    );
  }
  return { accounted, problems };
}

/** Test cases are optional, but an artifact that has any in the package must have all. */
export function checkCases(
  signatures: readonly TrustedRelease[],
  files: readonly CheckedResource[],
): ClosureCheck {
  const byDigest = new Map(files.map((file) => [file.resource.digest, file]));
  const isPacked = (digest: string) => byDigest.has(digest);
  const tested = signatures.filter(({ statement }) => statement.cases.some(isPacked));
  // Of two versions of one url, only the nearer one has all its cases packed.
  const whole = new Set(
    tested.flatMap(({ statement: { cases, url } }) => (cases.every(isPacked) ? url : [])),
  );
  const problems = tested
    .filter(({ statement }) => !whole.has(statement.url))
    .flatMap(({ statement, record }) =>
      statement.cases.flatMap((digest, index) => {
        if (isPacked(digest)) return [];
        const name = record ? quoted(record.cases[index] ?? '') : `with the digest ${digest}`;
        return problem(
          'removed',
          { resource: statement },
          `Its test case ${name} is missing or changed.`,
        );
      }),
    );
  const packed = tested.flatMap(({ statement }) =>
    statement.cases.flatMap((it) => byDigest.get(it) ?? []),
  );
  return { accounted: new Set(packed), problems };
}
