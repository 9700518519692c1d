import type { Outline } from './outline.js';

/**
 * What the ballots of R6 have, and no earlier FHIR version has. R6 is not published as a package, so
 * this is a selection. It leaves out everyday names, which an author may write by mistake. A path
 * that ends in `=` is a primitive in R6, and was none before.
 */
export const R6_SIGNS: ReadonlySet<string> = new Set([
  ...['ClinicalAssessment', 'DeviceAlert', 'InsuranceProduct', 'MolecularDefinition'],
  'PersonalRelationship',
  ...Object.entries({
    ActivityDefinition: ['timingRelativeTime'],
    ActorDefinition: ['baseDefinition'],
    ArtifactAssessment: ['citeAs=', 'relatesTo'],
    CapabilityStatement: ['actorDefinition'],
    Citation: ['citedArtifact.baseCitation'],
    Evidence: [
      ...['citeAs=', 'recorder', 'relatesTo'],
      ...['variableRole=', 'roleSubtype', 'comparatorCategory'].map(
        (it) => `variableDefinition.${it}`,
      ),
      ...['intended', 'applied', 'valueCodeableConcept', 'valueQuantity', 'valueRange'].map(
        (it) => `statistic.modelCharacteristic.${it}`,
      ),
    ],
    EvidenceVariable: [
      ...['recorder', 'relatesTo', 'classifier', 'dataStorage', 'definitionModifier'],
      ...['definition.concept', 'definition.reference', 'handling.coding', 'missingDataMeaning'],
    ],
    Group: [
      ...['combinationMethod', 'combinationThreshold', 'characteristic.relativeTime'],
      ...['characteristic.determinedByReference', 'characteristic.determinedByExpression'],
    ],
    Measure: [
      ...['reportingFrequency', 'improvementNotationGuidance', 'group.improvementNotationGuidance'],
      ...['group.component', 'group.scoringPrecision', 'group.basisRequirement'],
    ],
    Observation: ['organizer', 'interpretationContext'],
    OperationDefinition: ['synchronicity'],
    PlanDefinition: ['action.timingRelativeTime', 'action.applicabilityBehavior'],
    Requirements: ['imports', 'statement.partOf'],
    SearchParameter: ['aliasCode'],
    TestPlan: ['suite', 'runner'],
    TestScript: ['testSystem'],
  }).flatMap(([type, paths]) => paths.map((path) => `${type}.${path}`)),
]);

/** The path of the first type or element in an outline that only R6 has. */
export function signOfR6In(outline: Outline, parentPath = ''): string | undefined {
  const { name, isResource, value, children } = outline;
  // An action in an action is defined as its parent is.
  const isRepeated = parentPath.endsWith(`.${name}`);
  const path = isResource ? name : isRepeated ? parentPath : `${parentPath}.${name}`;
  if (R6_SIGNS.has(path) || (value !== undefined && R6_SIGNS.has(`${path}=`))) return path;
  for (const child of children) {
    const sign = signOfR6In(child, path);
    if (sign !== undefined) return sign;
  }
  return undefined;
}
