// The extensions that make a MeasureReport or a GuidanceResponse say what a test case is.
import { asString, objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';

const CQF_MEASURES = 'http://hl7.org/fhir/us/cqfmeasures/StructureDefinition';

/** The urls that are written. */
export const EXTENSIONS = {
  isTestCase: `${CQF_MEASURES}/cqfm-isTestCase`,
  testCaseDescription: `${CQF_MEASURES}/cqfm-testCaseDescription`,
  inputParameters: `${CQF_MEASURES}/cqfm-inputParameters`,
  messages: 'http://hl7.org/fhir/StructureDefinition/cqf-messages',
};

type ExtensionName = keyof typeof EXTENSIONS;

/** Input parameters that say how a case is run. They are not handed to the CQL. */
export const EVALUATION_TIME = 'evaluationTime';
export const EVALUATION_PERIOD = 'evaluationPeriod';

/** The id of the contained OperationOutcome that keeps a case errored when it is handed over. */
export const FAULTS_ID = 'test-case-faults';

/** They have moved between HL7's guides, and each guide has its own prefix. */
const nameOf = ({ url }: JsonObject): string =>
  /\/(?:cqfm|cqf|cqm|crmi)-(\w+)$/.exec(asString(url) ?? '')?.[1] ?? '';

export const isCaseExtension = (extension: JsonObject): boolean =>
  Object.hasOwn(EXTENSIONS, nameOf(extension));

export const extensionsOf = (resource: Resource, name: ExtensionName): JsonObject[] =>
  [...objectsIn(resource.modifierExtension), ...objectsIn(resource.extension)].filter(
    (extension) => nameOf(extension) === name,
  );

export const isMarkedAsCase = (resource: Resource): boolean =>
  extensionsOf(resource, 'isTestCase').some(({ valueBoolean }) => valueBoolean !== false);
