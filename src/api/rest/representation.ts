import { NotSupported } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { RawJson, stringifyIndented, jsonBytes, type Resource } from '../../fhir/json.js';
import { parseStored } from '../../fhir/stored-json.js';
import { type FhirRelease, FHIR_VERSIONS, releaseOfVersion } from '../../fhir/release.js';
import { essenceOf, syntaxOf, type Syntax, fhirVersionOf } from '../../fhir/text/media-type.js';
import { stringifyXml } from '../../fhir/xml/stringify.js';

export const FHIR_MEDIA_TYPES: Record<Syntax, string> = {
  json: 'application/fhir+json',
  xml: 'application/fhir+xml',
};

/** The media types of an Accept header, the most wanted first. */
export const acceptedTypes = (accept: string): string[] =>
  accept
    .split(',')
    .map((range) => ({
      type: essenceOf(range),
      quality: Number(/;\s*q\s*=\s*([\d.]+)/i.exec(range)?.[1] ?? 1),
    }))
    .filter(({ quality }) => quality > 0)
    // At equal quality a type that is named beats a wildcard.
    .sort(
      (a, b) =>
        b.quality - a.quality || Number(a.type.endsWith('*')) - Number(b.type.endsWith('*')),
    )
    .map(({ type }) => type);

/** Why this base does not serve a media type's `fhirVersion`, if it does not. */
export function fhirVersionFault(mediaType: string, fhir: FhirRelease): string | undefined {
  const version = fhirVersionOf(mediaType);
  if (version === undefined || releaseOfVersion(version) === fhir) return undefined;
  const other = releaseOfVersion(version);
  const advice = other ? `Use /fhir/${other}.` : 'The versions served are 4.0, 4.3 and 5.0.';
  return `The media type has the fhirVersion ${quoted(version)}, but /fhir/${fhir} is FHIR ${FHIR_VERSIONS[fhir]}. ${advice}`;
}

/** The syntax to answer in, or the refusal to give if the answer turns out to be a resource. */
export function negotiate(
  format: string | null,
  accept: string | undefined,
  fhir: FhirRelease,
): Syntax | NotSupported {
  if (format === null && (!accept || accept === '*/*' || accept === FHIR_MEDIA_TYPES.json))
    return 'json';
  const ranges = format === null ? (accept ?? '').split(',') : [format];
  const faults = ranges.map((range) => fhirVersionFault(range, fhir));
  const ofThisVersion = ranges.filter((_, index) => faults[index] === undefined);
  // An unescaped "+" in a query arrives as a space.
  for (const type of format === null
    ? acceptedTypes(ofThisVersion.join())
    : ofThisVersion.map((it) => essenceOf(it).replace(' ', '+'))) {
    // A browser also lists XML, but a person who follows a link wants the usual form.
    const syntax =
      type === '*/*' || type === 'application/*' || (type === 'text/html' && format === null)
        ? 'json'
        : syntaxOf(type);
    if (syntax !== undefined) return syntax;
  }
  const served = Object.values(FHIR_MEDIA_TYPES).join(' and ');
  return new NotSupported(
    faults.find(Boolean) ??
      `${quoted(format ?? accept ?? '')} is not served. The formats are ${served}.`,
    'not-acceptable',
  );
}

export function serialize(
  body: Resource | RawJson,
  fhir: FhirRelease,
  syntax: Syntax,
  pretty: boolean,
): Buffer {
  const bytes = body instanceof RawJson ? body.bytes : jsonBytes(body);
  if (syntax === 'json' && !pretty) return bytes;
  const resource = parseStored(bytes);
  if (syntax === 'json') return Buffer.from(`${stringifyIndented(resource)}\n`);
  // An outcome quotes what was sent, and must get through whatever that was.
  const replaceUnwritable = !(body instanceof RawJson) && body.resourceType === 'OperationOutcome';
  return Buffer.from(stringifyXml(resource, fhir, { pretty, replaceUnwritable }));
}
