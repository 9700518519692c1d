import { asString, type JsonObject } from '../../../../fhir/json.js';
import { PACKAGE_JSON } from '../../archive/package-json.js';
import {
  isSignatureFile,
  PACKAGE_SIGNATURE,
  signatureFileOf,
} from '../../archive/signature-files.js';
import { packageVersionOf } from '../../export/package-name.js';
import { checkCases, checkClosure } from './closure-check.js';
import type { CheckedResource } from './own-signature.js';
import type { PackageContents } from './package-contents.js';
import { nameOf, problem, type Problem } from './problems.js';
import { indexProblems, listedFirst, manifestProblems, WRAPPING_FILES } from './wrapping-check.js';

const RESOURCE_FILE = /^package\/(example\/|tests\/)?[^/]+\.json$/;
const isCase = ({ path }: CheckedResource): boolean => path.startsWith('package/tests/');

/** The resource that the manifest names. */
export function rootAmong(
  files: readonly CheckedResource[],
  manifest: JsonObject,
): CheckedResource | undefined {
  const named = files.filter(({ resource }) => resource.url === asString(manifest.url));
  const hasVersion = ({ resource }: CheckedResource) =>
    packageVersionOf(resource.version ?? '') === manifest.version;
  const hasName = ({ resource }: CheckedResource) => resource.asRoot.name === manifest.name;
  return (
    named.find((it) => hasVersion(it) && hasName(it)) ??
    named.find(hasVersion) ??
    named.find(hasName)
  );
}

/** With no signed root, all that can be said is what has a signature of its own, or is in the closure of one. */
function unsignedAmong(files: readonly CheckedResource[]): Problem[] {
  const statements = files.flatMap(({ signature }) => signature?.statement ?? []);
  const covered = new Set(
    statements.flatMap(({ closure, cases }) => [...closure.map(({ digest }) => digest), ...cases]),
  );
  return files.flatMap((file) => {
    if (file.fault) return file.fault;
    if (file.signature || covered.has(file.resource.digest)) return [];
    return problem('not-signed', file, 'No signature that can be trusted covers it.');
  });
}

function strayFiles(
  contents: PackageContents,
  files: readonly CheckedResource[],
  removed: readonly Problem[],
): Problem[] {
  const known = new Set([
    ...WRAPPING_FILES,
    ...files.flatMap(({ path }) => [path, signatureFileOf(path)]),
  ]);
  return (
    [...contents.values()]
      .filter(({ path }) => !known.has(path))
      // What is left of a removed resource is no news.
      .filter(({ path }) => !isSignatureFile(path) || removed.length === 0)
      .map((file) =>
        problem('added', file, 'It is no part of the release, or can no longer be read.'),
      )
  );
}

/** A package of one artifact and its closure, as any repository that holds them exports it. */
export function exportProblems(
  contents: PackageContents,
  all: readonly CheckedResource[],
): Problem[] {
  const manifest = contents.get(PACKAGE_JSON)?.json;
  const files = listedFirst(contents, all).filter(({ path }) => RESOURCE_FILE.test(path));
  const root =
    manifest &&
    rootAmong(
      files.filter((it) => !isCase(it)),
      manifest,
    );
  const statement = root?.signature?.statement;
  if (manifest === undefined) {
    const kind = contents.has(PACKAGE_JSON) ? 'changed' : 'removed';
    return [
      problem(
        kind,
        { path: PACKAGE_JSON },
        'It cannot be read, so nothing says what the package is of.',
      ),
      ...unsignedAmong(all),
    ];
  }
  if (manifest.type === 'IG' && statement !== undefined)
    return [
      problem('removed', { path: PACKAGE_SIGNATURE }, "A guide's package is signed as a whole."),
    ];
  if (root === undefined) {
    const unsigned = unsignedAmong(all);
    const isForeign = all.length > 0 && all.every(({ signature, fault }) => !signature && !fault);
    const message = `The package is of ${asString(manifest.url) ?? asString(manifest.name) ?? 'something'}, which it does not hold.`;
    return isForeign
      ? unsigned
      : [problem('removed', { path: PACKAGE_JSON }, message), ...unsigned];
  }
  if (statement === undefined) {
    const own = root.fault ?? problem('not-signed', root, 'It has no signature.');
    return [own, ...unsignedAmong(all).filter(({ file }) => file !== own.file)];
  }

  const closure = checkClosure(
    statement,
    files.filter((it) => it !== root && !isCase(it)),
  );
  const signed = [root, ...closure.accounted].flatMap(({ signature }) => signature ?? []);
  const cases = checkCases(signed, files.filter(isCase));
  const added = files
    .filter((it) => it !== root && !closure.accounted.has(it) && !cases.accounted.has(it))
    .map((it) =>
      isCase(it)
        ? problem(
            'not-signed',
            it,
            'No signed artifact of the package was released with this test case.',
          )
        : problem('added', it, `${nameOf(statement)} was not released with it.`),
    );
  const problems = [
    ...[root.fault ?? []].flat(),
    ...closure.problems,
    ...cases.problems,
    ...added,
    ...strayFiles(
      contents,
      files,
      closure.problems.filter(({ kind }) => kind === 'removed'),
    ),
  ];
  // These follow from the resources, so they would only repeat any problem above.
  if (problems.length > 0) return problems;
  return [
    ...manifestProblems(manifest, root.resource, statement),
    ...indexProblems(contents, files),
  ];
}
