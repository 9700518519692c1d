import type { TestCaseContent } from '../../../core/evaluation/test-case.js';
import {
  asString,
  listOrNothing,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { compareBytes } from '../../../versioning/comparisons.js';
import { bareParameters, bareReport, descriptionIn, faultsIn, periodIn } from './case-record.js';
import {
  entriesOf,
  identified,
  labelOf,
  type CaseEntry,
  type CaseResource,
  type TestedType,
} from './case-resources.js';
import { lackingFrom, rolesIn, type CaseRoles } from './case-roles.js';
import { EVALUATION_PERIOD, EVALUATION_TIME } from './extensions.js';

const isBundle = ({ resource }: CaseResource): boolean => resource.resourceType === 'Bundle';

/** Tools write a case both as files and as a Bundle. Then the Bundle counts. */
function entriesThatCount(
  resources: readonly CaseResource[],
  type: TestedType,
  faults: string[],
): readonly CaseEntry[] {
  const bundled = resources.filter(isBundle).flatMap((bundle) => entriesOf(bundle, faults));
  const beside = resources.filter((it) => !isBundle(it));
  const isDataBundled = rolesIn(bundled, type, []).data.length > 0;
  return [...bundled, ...(isDataBundled ? lackingFrom(bundled, beside, type) : beside)];
}

function timeIn(parameter: JsonObject, source: CaseEntry, faults: string[]): string | undefined {
  const { valueDateTime, valueInstant, valueDate, valueString } = parameter;
  const time = asString(valueDateTime ?? valueInstant ?? valueDate ?? valueString);
  if (time === undefined)
    faults.push(`${labelOf(source)}: The parameter ${EVALUATION_TIME} needs a valueDateTime.`);
  return time;
}

/** What the case is run with. An input parameter goes before what the record says. */
function conditionsIn(
  { record, inputs }: CaseRoles,
  faults: string[],
): Pick<TestCaseContent, 'parameters' | 'period' | 'evaluatedAt'> {
  let period = record && periodIn(record.resource.period, record, faults);
  let evaluatedAt = asString(record?.resource.date ?? record?.resource.occurrenceDateTime);
  const values: JsonObject[] = [];
  for (const input of inputs) {
    for (const parameter of objectsIn(input.resource.parameter)) {
      if (parameter.name === EVALUATION_TIME) evaluatedAt = timeIn(parameter, input, faults);
      else if (parameter.name === EVALUATION_PERIOD && parameter.valuePeriod !== undefined)
        period = periodIn(parameter.valuePeriod, input, faults);
      else values.push(parameter);
    }
  }
  return { parameters: bareParameters(values), period, evaluatedAt };
}

export const expectationIn = (resource: Resource): Resource | undefined =>
  resource.resourceType === 'Parameters'
    ? bareParameters(objectsIn(resource.parameter))
    : bareReport(resource);

/**
 * A test case from its resources, of which any may be a Bundle. The same case gives the same
 * content in any order and form, except for the order of keys.
 */
export function caseFromResources(
  resources: readonly CaseResource[],
  type: TestedType,
  knownFaults: readonly string[] = [],
): TestCaseContent {
  const faults = [...knownFaults];
  const entries = identified(entriesThatCount(resources, type, faults), faults);
  const roles = rolesIn(entries, type, faults);
  const conditions = conditionsIn(roles, faults);
  if (roles.record) faults.push(...faultsIn(roles.record.resource));
  const { data, ...optional }: TestCaseContent = {
    description: roles.record && descriptionIn(roles.record.resource),
    data: roles.data.map(({ resource }) => resource),
    ...conditions,
    expected: roles.expected && expectationIn(roles.expected.resource),
    faults: listOrNothing([...new Set(faults)].sort(compareBytes)),
  };
  const given = Object.entries<unknown>(optional).filter(([, value]) => value !== undefined);
  return { ...Object.fromEntries(given), data };
}

/** Whether a case is a Measure's, where it could be a Library's too. */
export const holdsMeasureReport = (resources: readonly CaseResource[]): boolean =>
  rolesIn(entriesThatCount(resources, 'Measure', []), 'Measure', []).record !== undefined;
