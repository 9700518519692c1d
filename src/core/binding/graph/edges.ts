import { definitionsOf } from '../../../fhir/definitions.js';
import { lineageOf, pathOf, visitElements, type Element } from '../../../fhir/elements.js';
import {
  asObject,
  asString,
  isResource,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { CONFORMS_TO, type Edge, type TargetForm } from './edge.js';
import { nameOfExtension } from './extensions.js';
import { relationAt } from './relations.js';
import { typeNamedBy } from './targets.js';

interface Pointer {
  target: string;
  form: TargetForm;
}

const URI_TYPES = new Set(['canonical', 'uri', 'url']);

/** Pointers that their type does not describe, and the element beside each that has its version. */
const IRREGULAR: Record<string, [form: TargetForm, version?: string] | undefined> = {
  'ValueSet.compose.include.system': ['uri', 'version'],
  'ConceptMap.group.source': ['uri', 'sourceVersion'],
  'ConceptMap.group.target': ['uri', 'targetVersion'],
  'ConceptMap.group.element.target.dependsOn.system': ['uri'],
  'ConceptMap.property.system': ['uri'],
  'CodeSystem.supplements': ['uri'],
  'TerminologyCapabilities.codeSystem.uri': ['uri'],
  'ImplementationGuide.dependsOn.uri': ['canonical', 'version'],
  'Expression.reference': ['canonical'],
  'Questionnaire.item.definition': ['uri'],
};

const IRREGULAR_PARENTS = new Set<string | undefined>(
  Object.keys(IRREGULAR).map((path) => path.replace(/\.\w+$/, '')),
);

/** The url of an extension's definition. The parts of a complex extension have none. */
const isExtensionUrl = ({ name, parent, value }: Element): boolean =>
  name === 'url' && parent?.type === 'Extension' && asString(value)?.includes(':') === true;

/** A logical model's elements name their types by url. FHIRPath's own types have no definition. */
const isTypeUrl = ({ name, parent, value }: Element): boolean =>
  name === 'code' &&
  parent?.type === 'ElementDefinition.type' &&
  /^(?!http:\/\/hl7\.org\/fhirpath\/).*:/.test(asString(value) ?? '');

function formOfUri(element: Element, holder: JsonObject): TargetForm | undefined {
  const { name, parent } = element;
  if (name === 'instantiatesUri' || isTypeUrl(element)) return 'uri';
  if (parent?.type === 'Extension' && name === 'value')
    return /^artifact-(uriR|r)eference$/.test(nameOfExtension(holder)) ? 'canonical' : undefined;
  // R4 content often has the canonical in `url`, where `resource` is meant.
  if (parent?.type === 'RelatedArtifact' && name === 'url' && holder.resource === undefined)
    return holder.type === 'depends-on' || holder.type === 'composed-of' ? 'canonical' : 'uri';
  return undefined;
}

function pointerIn(element: Element): Pointer | undefined {
  const { type, name, value, parent } = element;
  if (type === 'Reference') {
    const target = asString(asObject(value)?.reference);
    return target ? { target, form: 'reference' } : undefined;
  }
  if (typeof value !== 'string' || value === '') return undefined;
  if (!URI_TYPES.has(type)) return undefined;
  const holder = asObject(parent?.value) ?? {};
  const irregular = IRREGULAR_PARENTS.has(parent?.type)
    ? IRREGULAR[`${parent?.type ?? ''}.${name}`]
    : undefined;
  const [form = type === 'canonical' ? type : formOfUri(element, holder), versionKey] =
    irregular ?? [];
  const version = versionKey && !value.includes('|') ? asString(holder[versionKey]) : undefined;
  return form && { target: version ? `${value}|${version}` : value, form };
}

function isContained(element: Element, id: string): boolean {
  const container = lineageOf(element).find(
    ({ value, name }) => isResource(value) && name !== 'contained',
  );
  const contained = objectsIn(asObject(container?.value)?.contained);
  return id === '' || contained.some((resource) => resource.id === id);
}

/**
 * Every place where a resource points at another, found by the types of its elements. The urls of
 * the extensions that it uses are added to `extensions`, and are edges only in a StructureDefinition.
 */
export function edgesOf(
  resource: Resource,
  fhir: FhirRelease,
  extensions = new Set<string>(),
): Edge[] {
  const definitions = definitionsOf(fhir);
  const edges: Edge[] = [];
  const cited = new Set<string>();

  function visit(element: Element): void {
    if (isExtensionUrl(element)) {
      const target = element.value as string;
      // A snapshot repeats HL7's own extensions on every element.
      const isRepeated = extensions.has(target) && target.startsWith('http://hl7.org/');
      extensions.add(target);
      if (resource.resourceType !== 'StructureDefinition' || isRepeated) return;
      const meaning = { relation: CONFORMS_TO, followed: true, owned: false };
      edges.push({ path: pathOf(element), target, form: 'uri', ...meaning });
      return;
    }
    const pointer = pointerIn(element);
    if (pointer === undefined) return;
    const { target } = pointer;
    let [form, meaning] = [pointer.form, relationAt(element)];
    if (target.startsWith('#')) {
      form = isContained(element, target.slice(1)) ? 'contained' : 'dangling';
    }
    if (pointer.form === 'reference' && !definitions.isCanonicalType(typeNamedBy(target) ?? '')) {
      // What an example says of its patient is no part of the graph of knowledge.
      const holder = lineageOf(element).find(({ value }) => isResource(value));
      if (
        ![resource.resourceType, holder?.type ?? ''].every((it) => definitions.isCanonicalType(it))
      )
        return;
      // Such as the Device that stands for the authoring tool.
      if (form === 'reference' && element.parent?.type === 'Extension' && !meaning.owned)
        meaning = { relation: 'cites', followed: false, owned: false };
    }
    // A profile's snapshot cites the source of one constraint on every element.
    if (element.parent?.type === 'ElementDefinition.constraint') {
      if (cited.has(target)) return;
      cited.add(target);
    }
    edges.push({ path: pathOf(element), target, form, ...meaning });
  }

  visitElements(resource, fhir, visit, URI_TYPES);
  return edges;
}
