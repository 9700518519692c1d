import { objectsIn, type JsonObject } from '../../../../src/fhir/json';
import { textIn, type Code } from '../../codes/code-groups';
import { datatypeInWords, primitiveInWords } from '../../elements/datatype-text';
import { valueOf } from '../../elements/extensions';

/** The standard properties that say not to use a code. */
function markOf(property: JsonObject): string | undefined {
  const [code, value] = [property.code, valueOf(property)];
  if (code === 'status') return value === 'active' ? '' : primitiveInWords(value);
  if (code === 'inactive') return value === true ? 'inactive' : '';
  if (code === 'notSelectable') return value === true ? 'not-selectable' : '';
  return undefined;
}

function propertyInWords(property: JsonObject): string {
  const value = valueOf(property);
  return `${textIn(property.code)}: ${datatypeInWords('Coding', value) ?? primitiveInWords(value)}`;
}

/** Each concept, followed by those nested in it. */
export function codesOf(codeSystem: JsonObject): Code[] {
  const codes: Code[] = [];
  function collect(holder: JsonObject, parent?: Code): void {
    for (const concept of objectsIn(holder.concept)) {
      const properties = objectsIn(concept.property);
      const display = textIn(concept.display);
      const notes = [
        concept.definition === display ? '' : textIn(concept.definition),
        ...objectsIn(concept.designation).flatMap(({ value }) =>
          value === display ? [] : `also: ${textIn(value)}`,
        ),
        ...properties.filter((it) => markOf(it) === undefined).map(propertyInWords),
      ];
      const code = {
        code: textIn(concept.code),
        display,
        note: notes.filter(Boolean).join(' · '),
        marks: [...new Set(properties.flatMap((it) => markOf(it) || []))],
        depth: parent ? parent.depth + 1 : 0,
        parent,
      };
      codes.push(code);
      if (concept.concept !== undefined) collect(concept, code);
    }
  }
  collect(codeSystem);
  return codes;
}
