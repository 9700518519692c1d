import { sha256 } from '../../../fhir/digest.js';
import { isSystemLitter, kindByName } from '../../../fhir/files/file-kinds.js';
import { compareBytes } from '../../../versioning/comparisons.js';

/** The manifest, under whichever top folder. */
export const isManifestFile = (path: string): boolean => /^([^/]+\/)?package\.json$/.test(path);

export const isIndexFile = (path: string): boolean => /(^|\/)\.index\.(json|db)$/.test(path);

/** The IG Publisher's report on its own run and its R4 copy of the guide are FHIR, but no content. */
const BUILD_PRODUCT = /(^|\/)(other\/validation-[\w-]+|ig-r4)\.json$/;

/** By its name alone: packages give other endings to what tools are to leave alone. */
export const mayHoldContent = (path: string): boolean =>
  (kindByName(path) ?? 'archive') !== 'archive' && !BUILD_PRODUCT.test(path);

/** The same for two archives that differ only in how they were packed, or in what is no FHIR. */
export function contentDigestOf(files: readonly { path: string; sha256: string }[]): string {
  const lines = files
    .filter(
      ({ path }) => kindByName(path) !== undefined && !isIndexFile(path) && !isSystemLitter(path),
    )
    .map(({ path, sha256 }) => `${sha256} ${path}\n`);
  return sha256(lines.sort(compareBytes).join(''));
}
