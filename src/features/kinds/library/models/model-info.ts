import { Unreadable } from '../../../../fhir/errors.js';
import { asString, objectsIn, type JsonObject } from '../../../../fhir/json.js';
import type { Syntax } from '../../../../fhir/text/media-type.js';
import { modelInfoTree } from './model-info-tree.js';

const MAX_NAME_LENGTH = 255;

export interface ModelSummary {
  name: string;
  /** Empty when the document has none. */
  version: string;
  url: string | undefined;
  typeCount: number;
  /** The models that it builds on. */
  required: { name: string; version: string | undefined }[];
}

export interface ModelElement {
  name: string;
  /** As CQL writes it, such as `List<FHIR.Identifier>`. */
  type: string | null;
}

export interface ModelType {
  name: string;
  namespace: string | null;
  baseType: string | null;
  label: string | null;
  identifier: string | null;
  retrievable: boolean;
  primaryCodePath: string | null;
  elements: ModelElement[];
}

/** A type that `holder` gives either by name, in `attribute`, or as a specifier beside it. */
function typeIn(holder: JsonObject, attribute: string): string | undefined {
  const [specifier] = objectsIn(holder[`${attribute}Specifier`]);
  return specifier === undefined ? asString(holder[attribute]) : describeSpecifier(specifier);
}

const elementsOf = (type: JsonObject): ModelElement[] =>
  objectsIn(type.element).map((element) => ({
    name: asString(element.name) ?? '',
    type: typeIn(element, 'elementType') ?? typeIn(element, 'type') ?? null,
  }));

function describeSpecifier(specifier: JsonObject): string {
  const choices = objectsIn(specifier.choice ?? specifier.type);
  if (choices.length > 0) return `Choice<${choices.map(describeSpecifier).join(', ')}>`;
  const pointType = typeIn(specifier, 'pointType');
  if (pointType !== undefined) return `Interval<${pointType}>`;
  const elementType = typeIn(specifier, 'elementType');
  if (elementType !== undefined) return `List<${elementType}>`;
  if (specifier.element !== undefined) {
    return `Tuple { ${elementsOf(specifier)
      .map(({ name, type }) => `${name} ${type ?? ''}`)
      .join(', ')} }`;
  }
  return [specifier.namespace ?? specifier.modelName, specifier.name ?? specifier.parameterName]
    .flatMap((part) => asString(part) ?? [])
    .join('.');
}

export function readModelSummary(text: string, syntax: Syntax, maxDepth: number): ModelSummary {
  const model = modelInfoTree(text, syntax, { maxDepth, keepDepth: 2 });
  const [name = '', version = ''] = [asString(model.name), asString(model.version)];
  if (name === '') throw new Unreadable('The ModelInfo has no name.');
  if ([name, version].some((part) => part.length > MAX_NAME_LENGTH || part.includes('\0'))) {
    throw new Unreadable(
      `A ModelInfo's name and version may each have ${MAX_NAME_LENGTH} characters, and no NUL.`,
    );
  }
  const required = objectsIn(model.requiredModelInfo)
    .map((other) => ({ name: asString(other.name) ?? '', version: asString(other.version) }))
    .filter((other) => other.name !== '');
  return {
    name,
    version,
    url: asString(model.url),
    typeCount: objectsIn(model.typeInfo).length,
    required,
  };
}

export const readModelTypes = (text: string, syntax: Syntax, maxDepth: number): ModelType[] =>
  objectsIn(modelInfoTree(text, syntax, { maxDepth }).typeInfo).map((type) => ({
    name: asString(type.name) ?? describeSpecifier(type),
    namespace: asString(type.namespace) ?? null,
    baseType: typeIn(type, 'baseType') ?? null,
    label: asString(type.label) ?? null,
    identifier: asString(type.identifier) ?? null,
    retrievable: type.retrievable === true || type.retrievable === 'true',
    primaryCodePath: asString(type.primaryCodePath) ?? null,
    elements: elementsOf(type),
  }));

/** Documents differ in whether a type's name carries its model's, so either form finds it. */
export const isNamed = (type: ModelType, name: string, model: string): boolean =>
  [type.name, `${type.namespace ?? model}.${type.name}`].includes(name) ||
  type.name === `${model}.${name}`;
