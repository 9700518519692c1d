import { definitionsOf } from '../../../../fhir/definitions.js';
import { quoted } from '../../../../fhir/finding.js';
import { FHIR_RELEASES, FHIR_VERSIONS, labelOf } from '../../../../fhir/release.js';
import { mayExist } from './spec-elements.js';

const CROSS_VERSION = /^http:\/\/hl7\.org\/fhir\/(\d\.\d)\/StructureDefinition\/extension-(.+)$/;

/** HL7 gives each element of a FHIR version an extension, for use in the other versions. */
export function crossVersionFault(url: string): string | undefined {
  const [, version, path] = CROSS_VERSION.exec(url) ?? [];
  const fhir = FHIR_RELEASES.find((it) => FHIR_VERSIONS[it].startsWith(`${version ?? ''}.`));
  if (fhir === undefined || path === undefined) return undefined;
  return mayExist(path.replace(/%5Bx%5D/gi, ''), definitionsOf(fhir))
    ? undefined
    : `does not exist: FHIR ${labelOf(fhir)} has no element ${quoted(path)}`;
}
