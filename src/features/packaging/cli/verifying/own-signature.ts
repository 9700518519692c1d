import { Refusal } from '../../../../fhir/errors.js';
import {
  isGenuine,
  openSignature,
  signedIn,
  type OpenedSignature,
} from '../../../signatures/signed-text.js';
import type { ReleaseStatement } from '../../../signatures/statement.js';
import { signatureFileOf } from '../../archive/signature-files.js';
import type { PackageContents, PackagedResource, PackageFile } from './package-contents.js';
import { isSameCanonical, nameOf, NOT_AS_RELEASED, problem, type Problem } from './problems.js';
import type { TrustedKeys } from './trusted-keys.js';

export type TrustedRelease = OpenedSignature & { statement: ReleaseStatement };

/** A resource's file, held against the signature that lies beside it. */
export interface CheckedResource {
  path: string;
  resource: PackagedResource;
  /** A genuine signature of this canonical, even if the content has been changed since. */
  signature?: TrustedRelease | undefined;
  /** Without one and without a signature, it has no signature file. */
  fault?: Problem | undefined;
}

/** A file that cannot be read counts as one signature that cannot be. */
export const signaturesAt = (path: string, contents: PackageContents): string[] =>
  contents.has(path) ? (contents.get(path)?.signatures ?? ['']) : [];

/** `about` is what a fault is reported on. */
export async function trusted(
  text: string,
  keys: TrustedKeys,
  signatureFile: string,
  about: Pick<PackageFile, 'path' | 'resource'>,
): Promise<OpenedSignature | Problem> {
  const damaged = (message: string) =>
    problem('changed', { ...about, path: signatureFile }, message);
  try {
    const opened = await openSignature(signedIn(text));
    const key = keys.get(opened.keyId);
    if (key === undefined)
      return problem(
        'unknown-key',
        about,
        `It is signed with the key ${opened.keyId}, which is not among the keys given.`,
      );
    return (await isGenuine(opened.jws, key))
      ? opened
      : damaged('The signature does not match what it says.');
  } catch (error) {
    if (error instanceof Refusal) return damaged(error.message);
    throw error;
  }
}

function heldAgainst(file: CheckedResource, found: OpenedSignature | Problem): CheckedResource {
  if (!('statement' in found)) return { ...file, fault: found };
  const { statement } = found;
  if (statement.kind === 'package')
    return {
      ...file,
      fault: problem('moved', file, `Its signature is that of the package ${statement.name}.`),
    };
  const signature = { ...found, statement };
  if (statement.digest === file.resource.digest) return { ...file, signature };
  return isSameCanonical(statement, file.resource)
    ? { ...file, signature, fault: problem('changed', file, NOT_AS_RELEASED) }
    : { ...file, fault: problem('moved', file, `Its signature is that of ${nameOf(statement)}.`) };
}

/** One good signature is enough, since a release may also carry those of other repositories. */
export async function checkResources(
  contents: PackageContents,
  keys: TrustedKeys,
): Promise<CheckedResource[]> {
  const checked: CheckedResource[] = [];
  for (const { path, resource } of contents.values()) {
    if (resource === undefined) continue;
    const [file, signatureFile] = [{ path, resource }, signatureFileOf(path)];
    const tries: CheckedResource[] = [];
    for (const text of signaturesAt(signatureFile, contents))
      tries.push(heldAgainst(file, await trusted(text, keys, signatureFile, file)));
    checked.push(
      tries.find(({ fault }) => !fault) ??
        tries.find(({ fault }) => fault?.kind !== 'unknown-key') ??
        tries[0] ??
        file,
    );
  }
  return checked;
}
