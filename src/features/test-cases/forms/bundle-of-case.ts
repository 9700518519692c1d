import { PACKAGED_CASE_TAG, type TestCaseContent } from '../../../core/evaluation/test-case.js';
import { sha256 } from '../../../fhir/digest.js';
import {
  listOrNothing,
  objectsIn,
  withoutUndefined,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { bareParameters, bareReport } from './case-record.js';
import { referenceTo, type TestedType } from './case-resources.js';
import { EVALUATION_PERIOD, EVALUATION_TIME, EXTENSIONS, FAULTS_ID } from './extensions.js';

const INPUTS_ID = 'test-case-inputs';
const OUTPUTS_ID = 'test-case-outputs';

/** Relative references resolve only among entries whose full urls share a base. */
const ENTRY_BASE = 'http://example.org/test-cases';

/** A MeasureReport must have a period, and a case need not. */
const NO_PERIOD = {
  extension: [
    { url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason', valueCode: 'unknown' },
  ],
};

/** Cases of two artifacts often have one name, and they meet in a package. */
function idOf(name: string, url: string): string {
  const digest = sha256(`${url}|${name}`);
  return `${name.replace(/[^A-Za-z0-9.-]+/g, '-').slice(0, 55)}-${digest.slice(0, 8)}`;
}

function inputsOf({ parameters, evaluatedAt, period }: TestCaseContent, type: TestedType) {
  const inputs = bareParameters([
    ...objectsIn(parameters?.parameter),
    ...(evaluatedAt ? [{ name: EVALUATION_TIME, valueDateTime: evaluatedAt }] : []),
    // A GuidanceResponse has no element for it.
    ...(period && type === 'Library' ? [{ name: EVALUATION_PERIOD, valuePeriod: period }] : []),
  ]);
  return inputs && { ...inputs, id: INPUTS_ID };
}

const outcomeOf = (faults: readonly string[]): Resource => ({
  resourceType: 'OperationOutcome',
  id: FAULTS_ID,
  issue: faults.map((diagnostics) => ({ severity: 'error', code: 'structure', diagnostics })),
});

function reportOf({ expected, period }: TestCaseContent, url: string): Resource {
  return {
    resourceType: 'MeasureReport',
    status: 'complete',
    type: 'individual',
    ...(expected && bareReport(expected)),
    measure: url,
    period: period ?? expected?.period ?? NO_PERIOD,
  };
}

function guidanceOf({ expected }: TestCaseContent, url: string): Resource {
  const outputs = bareParameters(objectsIn(expected?.parameter));
  return {
    resourceType: 'GuidanceResponse',
    contained: outputs && [{ ...outputs, id: OUTPUTS_ID }],
    moduleCanonical: url,
    status: 'success',
    outputParameters: outputs && { reference: `#${OUTPUTS_ID}` },
  };
}

function markedAsCase(record: Resource, content: TestCaseContent, type: TestedType): Resource {
  const contained = objectsIn(record.contained);
  const extension = objectsIn(record.extension);
  const contain = (url: string, resource: JsonObject, id: string) => {
    contained.push(resource);
    extension.push({ url, valueReference: { reference: `#${id}` } });
  };
  const { description, faults = [] } = content;
  const inputs = inputsOf(content, type);
  if (description)
    extension.push({ url: EXTENSIONS.testCaseDescription, valueMarkdown: description });
  if (inputs) contain(EXTENSIONS.inputParameters, inputs, INPUTS_ID);
  if (faults.length > 0) contain(EXTENSIONS.messages, outcomeOf(faults), FAULTS_ID);
  return {
    ...record,
    contained: listOrNothing(contained),
    extension: listOrNothing(extension),
    modifierExtension: [
      ...objectsIn(record.modifierExtension),
      { url: EXTENSIONS.isTestCase, valueBoolean: true },
    ],
  };
}

/**
 * A case as one resource, which `caseFromResources` reads back. Its identifier has the case's name.
 * Signatures hold its digest, so the same case must always give the same Bundle.
 */
export function bundleOfCase(
  name: string,
  content: TestCaseContent,
  { type, url }: { type: TestedType; url: string },
): Resource {
  const id = idOf(name, url);
  const record = type === 'Measure' ? reportOf(content, url) : guidanceOf(content, url);
  const resources = [{ ...markedAsCase(record, content, type), id }, ...content.data];
  return withoutUndefined({
    resourceType: 'Bundle',
    id,
    meta: { tag: [PACKAGED_CASE_TAG] },
    identifier: { system: url, value: name },
    type: 'collection',
    entry: resources.map((resource) => ({
      fullUrl:
        resource.id === undefined ? undefined : `${ENTRY_BASE}/${id}/${referenceTo(resource)}`,
      resource,
    })),
  });
}
