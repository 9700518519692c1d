import { setImmediate as nextTurn } from 'node:timers/promises';
import { isArtifact, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { baseOf } from '../../../core/binding/graph/targets.js';
import { sha256 } from '../../../fhir/digest.js';
import {
  asObject,
  asString,
  stringifyIndented,
  stringifySorted,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { parseStored } from '../../../fhir/stored-json.js';
import { FHIR_VERSIONS } from '../../../fhir/release.js';
import { compareBytes } from '../../../versioning/comparisons.js';
import { isReleased } from '../../../versioning/status.js';
import { pack, type PackedFile } from '../archive/pack.js';
import { contentDigestOf } from '../archive/package-files.js';
import { indexEntryOf, indexFileOf, indexWith } from '../archive/package-index.js';
import { PACKAGE_JSON } from '../archive/package-json.js';
import {
  PACKAGE_SIGNATURE,
  signatureFileOf,
  signatureFileWith,
} from '../archive/signature-files.js';
import { madeUpPackageId, packageIdOf, packageVersionOf } from './package-name.js';

export interface PackageContent {
  root: StoredResource;
  rootBody: Buffer;
  members: readonly StoredResource[];
  bodies: readonly Buffer[];
  /** Those of the members that are no part of a guide, and that it needs. They get a folder of their own. */
  borrowed?: ReadonlySet<StoredResource>;
  /** Test cases, each a Bundle. */
  cases?: readonly Resource[];
  missing: readonly string[];
  /** The packages of what it does not hold, such as what is built in here. */
  dependencies: JsonObject;
  /** What a guide says of its own package. It goes before what is worked out. */
  stated?: JsonObject;
  /** Nothing was left out by the request. */
  isWhole: boolean;
  /** Those of each member. */
  signatures: readonly string[][];
  /** Signs the list of all other files. */
  signFiles?(files: { path: string; sha256: string }[]): Promise<string>;
}

const jsonFile = (path: string, json: JsonObject): PackedFile => ({
  path,
  bytes: Buffer.from(`${stringifyIndented(json)}\n`),
});

/** Without what a server stamps on it, and with its keys in one order. */
function portable({ resourceType, meta, ...rest }: Resource): Buffer {
  const { versionId, lastUpdated, ...kept } = asObject(meta) ?? {};
  const members = stringifySorted({
    ...rest,
    meta: Object.keys(kept).length > 0 ? kept : undefined,
  });
  // Some readers need the type first.
  return Buffer.from(`{"resourceType":${JSON.stringify(resourceType)},${members.slice(1)}`);
}

function manifestOf({
  root,
  rootBody,
  members,
  missing,
  dependencies,
  isWhole,
  stated,
}: PackageContent): JsonObject {
  const resource = parseStored(rootBody);
  const name = packageIdOf(resource);
  const isFinal = isWhole && missing.length === 0 && members.filter(isArtifact).every(isReleased);
  return {
    name: name ?? madeUpPackageId(resource),
    version: packageVersionOf(root.version),
    // npm's word for a package that no registry is to take. Only a whole release has one true content.
    private: name !== undefined && isFinal ? undefined : true,
    description: root.title ?? root.name ?? root.id,
    author: root.publisher ?? undefined,
    canonical: baseOf(root.url),
    url: root.url ?? undefined,
    fhirVersions: [FHIR_VERSIONS[root.fhir]],
    dependencies: { [`hl7.fhir.${root.fhir}.core`]: FHIR_VERSIONS[root.fhir], ...dependencies },
    missingDependencies: missing.length > 0 ? missing.toSorted(compareBytes) : undefined,
    ...stated,
  };
}

function folderOf(member: StoredResource, { borrowed }: PackageContent): string {
  if (borrowed?.has(member)) return 'package/needed';
  return isArtifact(member) ? 'package' : 'package/example';
}

/** A FHIR package whose bytes follow from its content alone. */
export async function packageArchiveOf(
  content: PackageContent,
): Promise<{ bytes: Buffer; manifest: JsonObject; contentDigest: string }> {
  const [resources, signatureFiles] = [[] as PackedFile[], [] as PackedFile[]];
  const indexes = new Map<string, JsonObject[]>([['package', []]]);
  const taken = new Set<string>();
  for (const [position, member] of content.members.entries()) {
    const resource = { ...parseStored(content.bodies[position] as Buffer), id: member.id };
    const folder = folderOf(member, content);
    // Ids may differ by case alone, which file names on a Mac or on Windows may not.
    const stem = `${member.type}-${member.id}`;
    const filename = taken.has(stem.toLowerCase()) ? `${stem}_${position}.json` : `${stem}.json`;
    taken.add(stem.toLowerCase());
    resources.push({ path: `${folder}/${filename}`, bytes: portable(resource) });
    const own = content.signatures[position] ?? [];
    if (own.length > 0)
      signatureFiles.push({ path: signatureFileOf(filename), bytes: signatureFileWith(own) });
    if (!indexes.has(folder)) indexes.set(folder, []);
    indexes.get(folder)?.push(indexEntryOf(filename, resource));
    await nextTurn();
  }
  for (const bundle of content.cases ?? [])
    resources.push({
      path: `package/tests/Bundle-${asString(bundle.id) ?? ''}.json`,
      bytes: portable(bundle),
    });
  const manifest = manifestOf(content);
  const files = [
    jsonFile(PACKAGE_JSON, manifest),
    ...[...indexes].map(([folder, entries]) => jsonFile(indexFileOf(folder), indexWith(entries))),
    ...resources,
    ...signatureFiles,
  ];
  const hashes = files.map(({ path, bytes }) => ({ path, sha256: sha256(bytes) }));
  if (content.signFiles)
    files.push({
      path: PACKAGE_SIGNATURE,
      bytes: signatureFileWith([await content.signFiles(hashes)]),
    });
  return { bytes: await pack(files), manifest, contentDigest: contentDigestOf(hashes) };
}
