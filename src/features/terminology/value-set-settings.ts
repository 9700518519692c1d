// What a value set says about how it is to be used.
import { extensionsNamed, textOfPart, textValueOf } from '../../core/binding/graph/extensions.js';
import { languagesIn } from '../../core/terminology/displays.js';
import { asObject, asString, type JsonObject } from '../../fhir/json.js';

function expansionParameter(valueSet: JsonObject, name: string): string | undefined {
  return extensionsNamed(asObject(valueSet.compose), /^valueset-expansion-param(eter)?$/)
    .filter((extension) => textOfPart(extension, /^name$/) === name)
    .map((extension) => textOfPart(extension, /^value$/))[0];
}

export const supplementsNamedBy = (valueSet: JsonObject): string[] =>
  extensionsNamed(valueSet, /^valueset-supplement$/).flatMap((it) => textValueOf(it) ?? []);

/** The request's parameter goes first, then the value set's, then the header, then its language. */
export function languagesFor(
  asked: { displayLanguage: string | undefined; header: string | undefined },
  valueSet: JsonObject = {},
): string[] {
  const { displayLanguage, header } = asked;
  if (displayLanguage !== undefined) return languagesIn(displayLanguage);
  const others = [
    expansionParameter(valueSet, 'displayLanguage'),
    header,
    asString(valueSet.language),
  ];
  return others.map(languagesIn).find(({ length }) => length > 0) ?? [];
}
