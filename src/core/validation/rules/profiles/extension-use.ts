import { quoted } from '../../../../fhir/finding.js';
import { asString, stringsIn } from '../../../../fhir/json.js';
import { FHIR_VERSIONS, labelOf } from '../../../../fhir/release.js';
import type { Conformance } from '../../definitions/conformance.js';
import { hl7ConformanceOf } from '../../definitions/hl7-conformance.js';
import type { ElementNode } from '../../element-node.js';
import { shortened } from '../../finding-collector.js';
import { evaluateWithValueSets } from '../../invariants/membership.js';
import { allows, contextsOf, isForVersion } from '../../profiles/extension-contexts.js';
import {
  asFinding,
  contextFault,
  placementFaults,
  type PlacementFault,
} from '../../profiles/extension-placement.js';
import type { Profile } from '../../profiles/profile.js';
import type { Rule } from '../rule.js';
import { crossVersionFault } from './cross-version-extensions.js';

/** Whether an expression of an extension's definition is certainly not true of `host`. */
function fails(host: ElementNode, expression: string, { definition }: Profile, of: Conformance) {
  const { userSupplied } = definition;
  const invariant = { key: '', severity: 'error', human: '', expression, userSupplied } as const;
  return evaluateWithValueSets(host, invariant, of) === false;
}

/** A context should select the host from its resource. Many are written as a test of the host. */
const contextTests = (expression: string): string[] => [
  `(${expression}\n).where($this = true).exists()`,
  `%resource.select(${expression}\n).where($this = %context).exists()`,
];

function fhirPathFaults(
  node: ElementNode,
  host: ElementNode,
  editions: readonly Profile[],
  conformance: Conformance,
): PlacementFault[] {
  const contexts = editions.flatMap((edition) =>
    contextsOf(edition, node.definitions.fhir).map((context) => ({ ...context, edition })),
  );
  const answers = contexts.map((context) => allows(context, host));
  if (!answers.includes(true)) {
    const inFhirPath = contexts.filter(({ type }) => type === 'fhirpath');
    const isOutside = inFhirPath.every(({ expression, edition }) =>
      contextTests(expression).every((test) => fails(host, test, edition, conformance)),
    );
    if (isOutside) return inFhirPath.length > 0 ? [contextFault(node, host, contexts)] : [];
  }
  const unmet = editions.map((edition) =>
    stringsIn(edition.definition.structureDefinition.contextInvariant)
      // The sandbox has no %extension, so an invariant that reads it is not checked.
      .find((expression) => fails(host, expression, edition, conformance)),
  );
  if (unmet[0] === undefined || unmet.includes(undefined)) return [];
  const predicate = `may stand only where ${quoted(unmet[0])} is true`;
  return [{ rule: 'extension-context', path: node.path, predicate }];
}

/**
 * HL7 revises its extensions, and content follows editions that are not held here. So a fault is
 * certain only if the oldest edition, that of R4's core, has it as well as the newest.
 */
function isSettled(
  fault: PlacementFault,
  node: ElementNode,
  url: string,
  conformance: Conformance,
) {
  // FHIR's own definitions repeat extensions that may appear once.
  if (fault.rule === 'extension-repeats') return false;
  const editions = hl7ConformanceOf('r4').editionsOf(url);
  const isOfCore = ({ definition }: Profile) =>
    definition.structureDefinition.version === FHIR_VERSIONS.r4;
  return (
    editions.some(isOfCore) &&
    placementFaults(node, editions, conformance).some(
      ({ rule, path }) => rule === fault.rule && path === fault.path,
    )
  );
}

function urlFault(node: ElementNode, url: string, conformance: Conformance): string | undefined {
  if (!url.includes(':')) {
    const isPart = node.parent?.type === 'Extension';
    return isPart
      ? undefined
      : 'needs an absolute url. Only the parts of an extension have a bare name';
  }
  if (url.includes('|')) return 'has a version in its url. Name the definition without one';
  const [first] = conformance.editionsOf(url);
  if (first !== undefined && first.type !== 'Extension') {
    return `is not one: that url defines a ${shortened(first.type)}`;
  }
  return first === undefined ? crossVersionFault(url) : undefined;
}

/** Checks where an extension stands. Its content is checked with the profiles. */
export const checkExtensionUse: Rule = (node, { report, checker: { conformance } }) => {
  const { parent: host, definitions } = node;
  const url = asString(node.object?.url);
  if (url === undefined || host === undefined) return;
  if (node.name !== 'extension' && node.name !== 'modifierExtension') return;
  const error = (rule: string, predicate: string) =>
    report.add(asFinding(url, { rule, path: node.path, predicate }, 'error'));

  const fault = urlFault(node, url, conformance);
  if (fault !== undefined) {
    error('extension-url', fault);
    return;
  }
  const editions = url.includes(':') ? conformance.editionsOf(url) : [];
  if (editions.length === 0) return;
  if (!editions.some((it) => isForVersion(it.definition.structureDefinition, definitions.fhir))) {
    error('extension-context', `is not for FHIR ${labelOf(definitions.fhir)}`);
  }
  const isStored = editions.some(({ definition }) => definition.userSupplied);
  for (const it of placementFaults(node, editions, conformance)) {
    if (isStored || isSettled(it, node, url, conformance)) report.add(asFinding(url, it, 'error'));
  }
  for (const it of fhirPathFaults(node, host, editions, conformance)) {
    report.add(asFinding(url, it, isStored ? 'error' : 'warning'));
  }
};
