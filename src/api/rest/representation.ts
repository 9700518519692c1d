import { NotSupported } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { RawJson, stringifyIndented, jsonBytes, type Resource } from '../../fhir/json.js';
import { parseStored } from '../../fhir/json-parser.js';
import type { FhirRelease } from '../../fhir/release.js';
import { essenceOf, syntaxOf, type Syntax } from '../../fhir/text/media-type.js';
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

/** The syntax to answer in, or the refusal to give if the answer turns out to be a resource. */
export function negotiate(
  format: string | null,
  accept: string | undefined,
): Syntax | NotSupported {
  if (format === null && (!accept || accept === '*/*' || accept === FHIR_MEDIA_TYPES.json))
    return 'json';
  // An unescaped "+" in a query arrives as a space.
  for (const type of format === null
    ? acceptedTypes(accept ?? '')
    : [essenceOf(format).replace(' ', '+')]) {
    // A browser also lists XML, but a person who follows a link wants the usual form.
    const syntax =
      type === '*/*' || type === 'application/*' || (type === 'text/html' && format === null)
        ? 'json'
        : syntaxOf(type);
    if (syntax !== undefined) return syntax;
  }
  const served = Object.values(FHIR_MEDIA_TYPES).join(' and ');
  return new NotSupported(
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
