import { asObject, asString, objectsIn, type JsonObject } from '../../../../../fhir/json.js';
import type { CqlParameter } from '../translation.js';
import { definitionsIn } from './outline.js';

/** `FHIR.Patient` for `{http://hl7.org/fhir}Patient`. */
export function typeNamed(qualified: unknown): string {
  const [, uri = '', name = 'Any'] = /^\{(.*)\}(.*)$/.exec(asString(qualified) ?? '') ?? [];
  if (uri === '' || uri === 'urn:hl7-org:elm-types:r1') return `System.${name}`;
  // Models such as US Core and QI-Core describe FHIR's own resources.
  return /^http:\/\/hl7\.org\/fhir(\/|$)/.test(uri) ? `FHIR.${name}` : name;
}

function describe(specifier: JsonObject = {}): string {
  const { pointType, elementType, choice, element, type } = specifier;
  if (pointType) return `Interval<${describe(asObject(pointType))}>`;
  if (elementType) return `List<${describe(asObject(elementType))}>`;
  if (choice)
    return `Choice<${objectsIn(choice)
      .map((it) => describe(it))
      .join(', ')}>`;
  if (type !== 'TupleTypeSpecifier') return typeNamed(specifier.name);
  const members = objectsIn(element).map(
    (it) => `${asString(it.name) ?? ''} ${describe(asObject(it.elementType))}`,
  );
  return `Tuple { ${members.join(', ')} }`;
}

/** The parameters go in, and each public expression comes out. */
export function parametersOf(library: JsonObject): CqlParameter[] {
  const listed = (section: string, use: CqlParameter['use']) =>
    definitionsIn(library, section)
      .filter(({ type, accessLevel }) => type !== 'FunctionDef' && accessLevel !== 'Private')
      .map((it) => {
        const specifier = asObject(it.resultTypeSpecifier ?? it.parameterTypeSpecifier);
        // The definition that `context` implies has no type but that of its retrieve.
        const name = it.resultTypeName ?? asObject(asObject(it.expression)?.operand)?.dataType;
        return {
          name: asString(it.name) ?? '',
          use,
          type: specifier ? describe(specifier) : typeNamed(name),
        };
      });
  return [...listed('parameters', 'in'), ...listed('statements', 'out')];
}
