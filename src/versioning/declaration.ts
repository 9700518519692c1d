import { quoted, type Finding } from '../fhir/finding.js';
import { asObject, asString, objectsIn, type JsonObject, type Resource } from '../fhir/json.js';
import { SandboxFailure, type TimeBudget } from '../fhir/sandbox/sandbox.js';
import { ALGORITHM_CODES, isAlgorithmCode } from './algorithms.js';
import { checkExpression } from './expression.js';

export const ALGORITHM_SYSTEM = 'http://hl7.org/fhir/version-algorithm';
const EXTENSION_URL = 'http://hl7.org/fhir/StructureDefinition/artifact-versionAlgorithm';

export interface Declaration {
  /** A code or a FHIRPath expression, if the artifact declares a usable one. */
  algorithm?: string;
  findings: Finding[];
}

function findDeclaration(resource: Resource) {
  const at = (holder: JsonObject, name: string, path: string) =>
    [`${name}Coding`, `${name}String`, `${name}Code`]
      .filter((key) => holder[key] !== undefined)
      .map((key) => ({ value: holder[key], path: `${path}.${key}` }));
  const type = resource.resourceType;
  return [
    ...at(resource, 'versionAlgorithm', type),
    ...objectsIn(resource.extension).flatMap((extension, index) =>
      extension.url === EXTENSION_URL ? at(extension, 'value', `${type}.extension[${index}]`) : [],
    ),
  ][0];
}

/** The version algorithm that an artifact declares, in R5's element or in the extension. */
export async function declarationOf(resource: Resource, budget: TimeBudget): Promise<Declaration> {
  const found = findDeclaration(resource);
  if (found === undefined) return { findings: [] };
  const unusable = (severity: Finding['severity'], message: string): Declaration => ({
    findings: [{ severity, code: 'value', rule: 'version-algorithm', path: found.path, message }],
  });

  const coding = asObject(found.value);
  if (coding !== undefined) {
    const code = asString(coding.code) ?? '';
    if (isAlgorithmCode(code) && (coding.system ?? ALGORITHM_SYSTEM) === ALGORITHM_SYSTEM) {
      return { algorithm: code, findings: [] };
    }
    return unusable(
      'warning',
      `The version algorithm ${quoted(code)} is ignored. Use one of ${ALGORITHM_CODES.join(', ')} from ${ALGORITHM_SYSTEM}.`,
    );
  }

  const text = (asString(found.value) ?? '').trim();
  try {
    if (!isAlgorithmCode(text)) await checkExpression(text, budget);
    return { algorithm: text, findings: [] };
  } catch (error) {
    if (!(error instanceof SandboxFailure)) throw error;
    return unusable(
      'error',
      `The version algorithm ${quoted(text)} does not parse as FHIRPath: ${error.message}`,
    );
  }
}
