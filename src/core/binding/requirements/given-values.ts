// The values that a request gives for an artifact's parameters, written into its requirements.
import {
  asObject,
  asString,
  listOrNothing,
  objectsIn,
  valueEntryOf,
  type JsonObject,
} from '../../../fhir/json.js';
import { unquoted } from '../../../fhir/named-definitions.js';
import { extensionsNamed, nameOfExtension } from '../graph/extensions.js';

const DEFAULT_VALUE = 'http://hl7.org/fhir/StructureDefinition/cqf-defaultValue';
const FILTER_VALUES = ['valueDateTime', 'valuePeriod', 'valueDuration'];

/** The entries of a Parameters resource, by their name. */
export type GivenValues = ReadonlyMap<string, readonly JsonObject[]>;

const valuesFor = (given: GivenValues, name: string | undefined): JsonObject[] =>
  (given.get(name ?? '') ?? []).flatMap((entry) => {
    const [key, value] = valueEntryOf(entry) ?? [];
    return key === undefined ? [] : [{ [key]: value }];
  });

export function parameterWith(given: GivenValues, parameter: JsonObject): JsonObject {
  const values = parameter.use === 'in' ? valuesFor(given, asString(parameter.name)) : [];
  if (values.length === 0) return parameter;
  const others = objectsIn(parameter.extension).filter(
    (it) => !nameOfExtension(it).endsWith('-defaultValue'),
  );
  return {
    ...parameter,
    extension: [...others, ...values.map((value) => ({ url: DEFAULT_VALUE, ...value }))],
  };
}

/** A date filter whose value is an expression that only names a parameter takes that one's value. */
function dateFilterWith(given: GivenValues, filter: JsonObject): JsonObject {
  const key = Object.keys(filter).find((it) => /^_?value[A-Z]/.test(it)) ?? '';
  const [extension] = extensionsNamed(asObject(filter[key]), /-expression$/);
  const text = asString(asObject(extension?.valueExpression)?.expression);
  const [value = {}] = valuesFor(given, text && unquoted(text.trim()));
  return FILTER_VALUES.some((it) => it in value)
    ? { ...filter, [key]: undefined, ...value }
    : filter;
}

export const requirementWith = (given: GivenValues, requirement: JsonObject): JsonObject => ({
  ...requirement,
  dateFilter: listOrNothing(
    objectsIn(requirement.dateFilter).map((it) => dateFilterWith(given, it)),
  ),
});
