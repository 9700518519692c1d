// Any repository may export a release, so nobody signs the manifest and the indexes. They must follow from the resources.
import { posix } from 'node:path';
import { baseOf } from '../../../../core/binding/graph/targets.js';
import {
  asObject,
  asString,
  objectsIn,
  stringifySorted,
  stringsIn,
  type Json,
  type JsonObject,
} from '../../../../fhir/json.js';
import { FHIR_VERSIONS } from '../../../../fhir/release.js';
import { compareBytes } from '../../../../versioning/comparisons.js';
import type { ReleaseStatement } from '../../../signatures/statement.js';
import { indexFileOf, indexWith } from '../../archive/package-index.js';
import { isOfHl7, isPackageVersion, PACKAGE_JSON } from '../../archive/package-json.js';
import { packageVersionOf } from '../../export/package-name.js';
import type { CheckedResource } from './own-signature.js';
import type { PackageContents, PackagedResource } from './package-contents.js';
import { problem, type Problem } from './problems.js';

const INDEXED_FOLDERS = ['package', 'package/example'];

export const WRAPPING_FILES = [PACKAGE_JSON, ...INDEXED_FOLDERS.map(indexFileOf)];

const isSame = (a: Json | undefined, b: Json | undefined) =>
  stringifySorted({ it: a }) === stringifySorted({ it: b });

export function manifestProblems(
  manifest: JsonObject,
  root: PackagedResource,
  { fhir }: ReleaseStatement,
): Problem[] {
  const dependencies = Object.entries(asObject(manifest.dependencies) ?? {});
  const expected: JsonObject = {
    ...root.asRoot,
    version: packageVersionOf(root.version ?? ''),
    canonical: baseOf(root.url ?? null),
    url: root.url,
    fhirVersions: [FHIR_VERSIONS[fhir]],
    dependencies: Object.fromEntries(
      dependencies.filter(
        ([name, version]) => isOfHl7(name) && isPackageVersion(asString(version) ?? ''),
      ),
    ),
    // These two depend on the request, and on what the exporting server holds.
    private: manifest.private && true,
    missingDependencies: manifest.missingDependencies && stringsIn(manifest.missingDependencies),
  };
  const fields = Object.keys({ ...expected, ...manifest }).filter(
    (name) => !isSame(manifest[name], expected[name]),
  );
  const message = `It does not follow from the release in: ${fields.join(', ')}.`;
  return fields.length === 0 ? [] : [problem('changed', { path: PACKAGE_JSON }, message)];
}

/** Those that an index lists come first. So of two equal files, the unlisted one counts as added. */
export function listedFirst(
  contents: PackageContents,
  files: readonly CheckedResource[],
): CheckedResource[] {
  const listed = new Set(
    INDEXED_FOLDERS.flatMap((folder) =>
      objectsIn(contents.get(indexFileOf(folder))?.json?.files).map(
        ({ filename }) => `${folder}/${asString(filename) ?? ''}`,
      ),
    ),
  );
  return files.toSorted((a, b) => Number(listed.has(b.path)) - Number(listed.has(a.path)));
}

const inOneOrder = (entries: readonly JsonObject[]): JsonObject[] =>
  entries.toSorted((a, b) => compareBytes(asString(a.filename) ?? '', asString(b.filename) ?? ''));

export function indexProblems(
  contents: PackageContents,
  files: readonly CheckedResource[],
): Problem[] {
  return INDEXED_FOLDERS.flatMap((folder) => {
    const path = indexFileOf(folder);
    const entries = files
      .filter((it) => posix.dirname(it.path) === folder)
      .map(({ resource }) => resource.indexEntry);
    const index = contents.get(path);
    if (index === undefined)
      return entries.length === 0 ? [] : problem('removed', { path }, 'The index is missing.');
    const stated = { ...index.json, files: inOneOrder(objectsIn(index.json?.files)) };
    return isSame(stated, indexWith(inOneOrder(entries)))
      ? []
      : problem('changed', { path }, 'It does not list the resources beside it as they are.');
  });
}
