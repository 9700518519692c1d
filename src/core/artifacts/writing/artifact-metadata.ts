import { definitionsOf } from '../../../fhir/definitions.js';
import { InvalidResource } from '../../../fhir/errors.js';
import { quoted, type Finding } from '../../../fhir/finding.js';
import { asString, type Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { TimeBudget } from '../../../fhir/sandbox/sandbox.js';
import { declarationOf } from '../../../versioning/declaration.js';
import { isStatus, STATUSES } from '../../../versioning/status.js';
import { withoutNul } from '../../storage/session.js';
import type { ArtifactMetadata } from '../stored-resource.js';

// Together they must fit an entry of PostgreSQL's unique index, which is about 2,700 bytes.
const MAX_BYTES = { url: 2048, version: 255 };

const NO_FACTS: ArtifactMetadata = {
  url: null,
  version: '',
  status: null,
  name: null,
  title: null,
  publisher: null,
  date: null,
  algorithm: null,
};

/** A url or version that could not be stored and found again as it is written is refused outright. */
function identityPart(resource: Resource, name: keyof typeof MAX_BYTES): string {
  const text = asString(resource[name]) ?? '';
  const refuse = (message: string) =>
    new InvalidResource([
      {
        severity: 'error',
        code: 'value',
        rule: 'identity',
        path: `${resource.resourceType}.${name}`,
        message,
      },
    ]);
  if (Buffer.byteLength(text) > MAX_BYTES[name])
    throw refuse(`An artifact's ${name} may have ${MAX_BYTES[name]} bytes at most.`);
  if (/[\0\p{Cs}]/u.test(text))
    throw refuse(`An artifact's ${name} may not hold a NUL or half a surrogate pair.`);
  return text;
}

export async function metadataOf(
  resource: Resource,
  fhir: FhirRelease,
  budget: TimeBudget,
): Promise<{ metadata: ArtifactMetadata; findings: Finding[] }> {
  const type = resource.resourceType;
  if (!definitionsOf(fhir).isCanonicalType(type)) return { metadata: NO_FACTS, findings: [] };

  const url = identityPart(resource, 'url') || null;
  const version = identityPart(resource, 'version');
  const { algorithm = null, findings } = await declarationOf(resource, budget);
  if (url === null) {
    const message = `This ${type} has no url, so it can be read by its id but not resolved.`;
    findings.push({
      severity: 'warning',
      code: 'incomplete',
      rule: 'no-url',
      path: `${type}.url`,
      message,
    });
  }
  const status = asString(resource.status);
  if (status !== undefined && !isStatus(status)) {
    const message = `${quoted(status)} is not a status. Use one of ${STATUSES.join(', ')}.`;
    findings.push({
      severity: 'error',
      code: 'code-invalid',
      rule: 'binding',
      path: `${type}.status`,
      message,
    });
  }
  const text = (name: string) => withoutNul(asString(resource[name]) ?? '') || null;
  const labels = {
    name: text('name'),
    title: text('title'),
    publisher: text('publisher'),
    date: text('date'),
  };
  return {
    metadata: {
      url,
      version,
      status: isStatus(status) ? status : 'unknown',
      ...labels,
      algorithm: algorithm && withoutNul(algorithm),
    },
    findings,
  };
}
