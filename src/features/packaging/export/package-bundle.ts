import { referenceTo, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { sha256 } from '../../../fhir/digest.js';
import type { Finding } from '../../../fhir/finding.js';
import { asString, stringifyJson, type JsonObject, type Resource } from '../../../fhir/json.js';
import { outcomeManifest, packageOutcome } from './package-outcome.js';

export const BUNDLE_TYPES = ['transaction', 'collection', 'searchset'] as const;

export interface PackageBundle {
  type: (typeof BUNDLE_TYPES)[number];
  root: StoredResource;
  /** All the members, of which this may be a page. With it, CRMI's outcome manifest comes first. */
  listed?: readonly StoredResource[] | undefined;
  /** The address of the FHIR base. */
  base: string;
  total: number;
  members: readonly StoredResource[];
  bodies: readonly Buffer[];
  /** Test cases, each a Bundle. */
  cases: readonly Resource[];
  findings: readonly Finding[];
}

const searchValue = (text: string): string => encodeURIComponent(text.replace(/[\\,$|]/g, '\\$&'));

/** An artifact is known by its canonical, so it never overwrites another that has its id there. */
function requestFor(member: StoredResource): JsonObject {
  const { type, url, version } = member;
  if (url === null) return { method: 'PUT', url: referenceTo(member) };
  const ofVersion = version === '' ? 'version:missing=true' : `version=${searchValue(version)}`;
  return { method: 'POST', url: type, ifNoneExist: `url=${searchValue(url)}&${ofVersion}` };
}

/**
 * Every entry of a transaction needs a request, and a server stores what is posted to it. So a report
 * goes with a search that finds nothing. R5 allows no resource beside a GET, and has it validated.
 */
const requestStoringNothing = ({ fhir, type }: StoredResource, report: Resource, id: string) =>
  fhir === 'r5'
    ? { method: 'POST', url: `${report.resourceType}/$validate` }
    : { method: 'GET', url: `${type}?_id=${id}` };

function outcomeEntry({ type, root }: PackageBundle, resource: Resource): JsonObject {
  const hex = sha256(stringifyJson(resource));
  const uuid = hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
  return {
    fullUrl: `urn:uuid:${uuid}`,
    resource,
    search: type === 'searchset' ? { mode: 'outcome' } : undefined,
    request: type === 'transaction' ? requestStoringNothing(root, resource, uuid) : undefined,
  };
}

/** The Bundle as JSON. The stored bytes are copied into it, and never parsed. */
export function packageBundleOf(bundle: PackageBundle): Buffer {
  const { type, base, total, members, bodies, cases, findings, listed } = bundle;
  const entries: (string | Buffer)[][] = members.map((member, index) => [
    `{"fullUrl":${JSON.stringify(`${base}/${referenceTo(member)}`)},"resource":`,
    bodies[index] as Buffer,
    type === 'transaction'
      ? `,"request":${stringifyJson(requestFor(member))}}`
      : type === 'searchset'
        ? ',"search":{"mode":"match"}}'
        : '}',
  ]);
  for (const resource of cases) {
    const url = `Bundle/${asString(resource.id) ?? ''}`;
    const request = type === 'transaction' ? { method: 'PUT', url } : undefined;
    entries.push([stringifyJson({ fullUrl: `${base}/${url}`, resource, request })]);
  }
  const report = (resource: Resource) => [stringifyJson(outcomeEntry(bundle, resource))];
  if (listed !== undefined) entries.unshift(report(outcomeManifest(listed, findings)));
  else if (findings.length > 0) entries.push(report(packageOutcome(findings)));
  const head = stringifyJson({
    resourceType: 'Bundle',
    type,
    total: type === 'searchset' ? total : undefined,
  });
  const parts = [
    head.slice(0, -1),
    ...entries.flatMap((entry, index) => [index === 0 ? ',"entry":[' : ',', ...entry]),
    entries.length > 0 ? ']}' : '}',
  ];
  return Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)));
}
