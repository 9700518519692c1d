import {
  asObject,
  objectsIn,
  stringifySorted,
  stringsIn,
  type JsonObject,
} from '../../../fhir/json.js';
import { choiceIn, extensionsNamed, extensionValues } from './extension-values.js';

/** How R4 and R4B write `binding.additional`. */
const EXTENSIONS = [
  'http://hl7.org/fhir/tools/StructureDefinition/additional-binding',
  'http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.binding.additional',
];

/** The additional bindings of an ElementDefinition, in the form that R5 gives them. */
export function additionalBindingsIn(element: JsonObject): JsonObject[] {
  const binding = asObject(element.binding);
  if (binding === undefined) return [];
  const fromExtension = (extension: JsonObject): JsonObject =>
    Object.fromEntries(
      ['purpose', 'valueSet', 'usage', 'any'].map((it) => [it, extensionValues(extension, it)[0]]),
    );
  return [
    ...objectsIn(binding.additional),
    ...EXTENSIONS.flatMap((url) => extensionsNamed(binding, url)).map(fromExtension),
    ...extensionValues(binding, 'elementdefinition-maxValueSet').map((valueSet) => ({
      purpose: 'maximum',
      valueSet,
    })),
  ];
}

const isForEveryValue = ({ purpose, any }: JsonObject): boolean =>
  (purpose === 'required' || purpose === 'maximum') && any !== true;

/** The value sets that every value must be in, besides that of the main binding. */
export const additionalValueSetsIn = (element: JsonObject): string[] =>
  stringsIn(
    additionalBindingsIn(element)
      .filter((binding) => isForEveryValue(binding) && binding.usage === undefined)
      .map(({ valueSet }) => valueSet),
  );

/** The bindings that demand the same, but only in some contexts of use. */
export const contextualBindingsIn = (element: JsonObject): JsonObject[] =>
  additionalBindingsIn(element).filter((it) => isForEveryValue(it) && it.usage !== undefined);

/** One key for each coding of a UsageContext's value, or one for a value of another type. */
function keysOf(context: JsonObject): string[] {
  const keyOf = ({ system = null, code = null }: JsonObject = {}) => [system, code];
  const codings = objectsIn(asObject(context.valueCodeableConcept)?.coding).map(keyOf);
  const values = codings.length > 0 ? codings : [choiceIn(context, 'value')?.value ?? null];
  return values.map((value) => stringifySorted([keyOf(asObject(context.code)), value]));
}

/** The value sets of those bindings that are for one of the contexts. */
export function valueSetsFor(
  bindings: readonly JsonObject[],
  contexts: readonly JsonObject[],
): string[] {
  if (bindings.length === 0) return [];
  const given = new Set(contexts.flatMap(keysOf));
  const applies = ({ usage }: JsonObject) =>
    objectsIn(usage)
      .flatMap(keysOf)
      .some((key) => given.has(key));
  return stringsIn(bindings.filter(applies).map(({ valueSet }) => valueSet));
}
