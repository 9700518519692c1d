import { definitionsOf, readDistilled } from '../../../fhir/definitions.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { isByName, type Edge } from '../graph/edge.js';
import { baseOf, readTarget, typeNamedBy } from '../graph/targets.js';

const CORE_BASE = 'http://hl7.org/fhir';

// Guides (`/us/…`, `/uv/…`) and Libraries such as FHIRHelpers share this host, but are not core.
const HL7_CORE = [
  /^http:\/\/hl7\.org\/fhir\/(\d\.\d\/)?(StructureDefinition|ValueSet|CodeSystem|ConceptMap|NamingSystem|SearchParameter|OperationDefinition|CompartmentDefinition|CapabilityStatement)\/[^/]+$/,
  /^http:\/\/hl7\.org\/fhir\/([a-z][^/]*|(sid|v2|v3)\/.+)$/,
  // The guide that holds core's extensions, which nearly every other guide depends on.
  /^http:\/\/hl7\.org\/fhir\/extensions\/ImplementationGuide\/hl7\.fhir\.uv\.extensions$/,
  /^http:\/\/terminology\.hl7\.org\//,
];
const SYSTEM_MODEL = /\/Library\/System-ModelInfo$/;
// Value sets that a code system defines by the form of their url.
const IMPLICIT_VALUE_SET = /^http:\/\/(snomed\.info\/.*\?fhir_vs|(loinc|unitsofmeasure)\.org\/vs)/;

const outsideSystems: Partial<Record<FhirRelease, Set<string>>> = {};
const isOutsideSystem = (url: string, fhir: FhirRelease): boolean =>
  (outsideSystems[fhir] ??= new Set(readDistilled(fhir, 'outside-systems') as string[])).has(url);

/** Whether one of the prefixes of `--external` covers it. */
export const isDeclaredExternal = (edge: Edge, prefixes: readonly string[]): boolean =>
  !isByName(edge) && prefixes.some((prefix) => edge.target.startsWith(prefix));

/** Whether a target that is not held is one that no repository is expected to hold. */
export function isExternal(edge: Edge, fhir: FhirRelease): boolean {
  const { target, form, followed } = edge;
  const { url } = readTarget(target);
  if (isByName(edge)) return form === 'model' && url === 'System';
  if ([...HL7_CORE, SYSTEM_MODEL, IMPLICIT_VALUE_SET].some((rule) => rule.test(url))) return true;
  if (isOutsideSystem(url, fhir)) return true;
  // `…/CodeSystem/id` was published as a resource, so it could be here.
  return (
    form === 'uri' && !(followed && definitionsOf(fhir).isCanonicalType(typeNamedBy(url) ?? ''))
  );
}

/** The definition of one of FHIR's own types. */
export function isBaseType(target: string, fhir: FhirRelease): boolean {
  const { url } = readTarget(target);
  const prefix = `${CORE_BASE}/StructureDefinition/`;
  return url.startsWith(prefix) && definitionsOf(fhir).isType(url.slice(prefix.length));
}

export const isPartOfCore = (url: string | null): boolean => baseOf(url) === CORE_BASE;
