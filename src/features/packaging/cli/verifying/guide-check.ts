import type { Identity, PackageStatement } from '../../../signatures/statement.js';
import { PACKAGE_SIGNATURE, signatureFileOf } from '../../archive/signature-files.js';
import type { CheckedResource } from './own-signature.js';
import type { PackageContents } from './package-contents.js';
import { isSameCanonical, NOT_AS_RELEASED, problem, type Problem } from './problems.js';

/** A guide's package never changes, so it is signed file by file. */
export function guideProblems(
  statement: PackageStatement,
  contents: PackageContents,
  resources: readonly CheckedResource[],
): Problem[] {
  const signed = new Map(statement.files.map(({ path, sha256 }) => [path, sha256]));
  const bySignatureFile = new Map(resources.map((it) => [signatureFileOf(it.path), it]));
  const present = [...contents.values()].flatMap((file) => {
    if (file.path === PACKAGE_SIGNATURE || signed.get(file.path) === file.sha256) return [];
    if (!signed.has(file.path))
      return problem('added', file, 'The package was published without it.');
    const { fault, resource = file.resource } = bySignatureFile.get(file.path) ?? {};
    return fault?.kind === 'moved'
      ? fault
      : problem('changed', { ...file, resource }, NOT_AS_RELEASED);
  });
  const removed = [...signed.keys()]
    .filter((path) => !contents.has(path))
    .map((path) => problem('removed', { path }, 'The package was published with it.'));
  return [...present, ...removed];
}

/** Of what a guide leaves to the packages that it depends on: what `others` have differently, and what they lack. */
export function heldAgainstOthers(
  { inOtherPackages }: PackageStatement,
  others: ReadonlyMap<string, PackageContents>,
): { problems: Problem[]; unchecked: Identity[] } {
  const held = [...others].flatMap(([name, contents]) =>
    [...contents.values()].flatMap(({ path, resource }) =>
      resource ? { path: `${name}/${path}`, resource } : [],
    ),
  );
  const digests = new Set(held.map(({ resource }) => resource.digest));
  const [problems, unchecked] = [[] as Problem[], [] as Identity[]];
  for (const locked of inOtherPackages.filter(({ digest }) => !digests.has(digest))) {
    const other = held.find(({ resource }) => locked.url && isSameCanonical(resource, locked));
    if (other)
      problems.push(
        problem('changed', other, 'Its content is not what the guide was released with.'),
      );
    else unchecked.push(locked);
  }
  return { problems, unchecked };
}
