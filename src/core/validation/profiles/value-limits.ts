import { objectsIn, stringsIn, type Json, type JsonObject } from '../../../fhir/json.js';
import { choiceIn, extensionValues } from './extension-values.js';

/** How R4 and R4B write the elements that R5 added to ElementDefinition. */
const FROM_R5 = 'http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.';

/** What a profile asks of an element's own value, besides a fixed value, a pattern or a binding. */
export interface ValueLimits {
  minValue?: Json;
  maxValue?: Json;
  minLength?: number;
  maxLength?: number;
  maxDecimalPlaces?: number;
  /** Of an attachment, in bytes. */
  maxSize?: number;
  regex?: string;
  mustHaveValue?: true;
  /** The extensions that may stand in place of a primitive's value. */
  valueAlternatives?: string[];
  /** The language sections of a narrative: `_yes`, `_no`, `_resource` or a language. */
  narrativeLanguages?: string[];
  /** The severity of narrative text that does not name its source. */
  narrativeSource?: string;
}

const asNumber = (value: unknown) => (typeof value === 'number' ? value : undefined);
const someStrings = (values: unknown) =>
  stringsIn(values).length > 0 ? stringsIn(values) : undefined;

/** The limits that an ElementDefinition states. The others have no key. */
export function limitsIn(element: JsonObject): ValueLimits {
  const values = (name: string) => extensionValues(element, name);
  const types = objectsIn(element.type);
  const ofOnlyType = types.length === 1 ? extensionValues(types[0], 'regex') : [];
  const limits: ValueLimits = {
    minValue: choiceIn(element, 'minValue')?.value,
    maxValue: choiceIn(element, 'maxValue')?.value,
    minLength: asNumber(values('minLength')[0]),
    maxLength: asNumber(element.maxLength),
    maxDecimalPlaces: asNumber(values('maxDecimalPlaces')[0]),
    maxSize: asNumber(values('maxSize')[0]),
    regex: stringsIn([...values('regex'), ...ofOnlyType])[0],
    mustHaveValue:
      (element.mustHaveValue ?? values(`${FROM_R5}mustHaveValue`)[0]) === true || undefined,
    valueAlternatives: someStrings(
      element.valueAlternatives ?? values(`${FROM_R5}valueAlternatives`),
    ),
    narrativeLanguages: someStrings(values('narrative-language-control')),
    narrativeSource: stringsIn(values('narrative-source-control'))[0],
  };
  return Object.fromEntries(Object.entries(limits).filter(([, limit]) => limit !== undefined));
}
