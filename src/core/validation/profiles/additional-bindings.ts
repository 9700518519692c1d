import { asObject, objectsIn, stringsIn, type JsonObject } from '../../../fhir/json.js';
import { extensionsNamed, extensionValues } from './extension-values.js';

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

/** The value sets that every value must be in, besides that of the main binding. */
export const additionalValueSetsIn = (element: JsonObject): string[] =>
  stringsIn(
    additionalBindingsIn(element)
      .filter(({ purpose }) => purpose === 'required' || purpose === 'maximum')
      .filter(({ usage, any }) => usage === undefined && any !== true)
      .map(({ valueSet }) => valueSet),
  );
