import { library, newUrl } from './resources.js';

export const HL7 = 'http://hl7.org/fhir/StructureDefinition';

export const canonicalOf = ({ url, version }) => (version ? `${url}|${version}` : url);

export const related = (type, ...targets) => targets.map((resource) => ({ type, resource }));

export const owned = (...targets) =>
  related('composed-of', ...targets).map((part) => ({
    ...part,
    extension: [{ url: `${HL7}/artifact-isOwned`, valueBoolean: true }],
  }));

/** A draft Library that depends on these canonicals. */
export const needing = (targets, fields = {}) =>
  library({ relatedArtifact: related('depends-on', ...targets), ...fields });

export const collection = (parts, fields = {}) =>
  library({
    type: {
      coding: [
        { system: 'http://terminology.hl7.org/CodeSystem/library-type', code: 'asset-collection' },
      ],
    },
    relatedArtifact: related('composed-of', ...parts),
    ...fields,
  });

export const valueSet = (fields = {}) => ({
  resourceType: 'ValueSet',
  url: newUrl('ValueSet'),
  version: '1.0.0',
  status: 'active',
  ...fields,
});

/** Active versions of one new url, as stored. */
export async function createVersions(client, ...versions) {
  const url = newUrl();
  const stored = [];
  for (const version of versions)
    stored.push(await client.create(library({ url, version, status: 'active' })));
  return stored;
}

/** The resources of a packaged Bundle, without its outcome. */
export const packedIn = ({ entry = [] }) =>
  entry
    .map(({ resource }) => resource)
    .filter(({ resourceType }) => resourceType !== 'OperationOutcome');

const issuesIn = ({ entry = [] }) => entry.flatMap(({ resource }) => resource.issue ?? []);

export const missingIn = (bundle) =>
  issuesIn(bundle).flatMap(({ details }) => /^(\S+) is missing/.exec(details.text)?.[1] ?? []);

export const packageOf = (client, { resourceType, id }, query, headers) =>
  client.get(`${resourceType}/${id}/$package`, query, headers);

export const packedCanonicals = async (client, root, query) =>
  packedIn((await packageOf(client, root, query)).body).map(canonicalOf);
