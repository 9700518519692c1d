import {
  asObject,
  asString,
  ExactNumber,
  objectsIn,
  valueEntryOf,
  type JsonObject,
} from '../../fhir/json.js';
import { oncePer } from '../../fhir/once-per.js';

export const STANDARD_PROPERTIES = 'http://hl7.org/fhir/concept-properties#';

const INACTIVE_STATUSES = new Set(['retired', 'inactive']);

export interface Concept {
  code: string;
  /** As the code system writes it. */
  element: JsonObject;
  parents?: Concept[];
  children?: Concept[];
}

/** A property's value as a filter writes it. A Coding reads as `system#code`, and as its code. */
function textsOf(property: JsonObject): string[] {
  const value = valueEntryOf(property)?.[1];
  if (value instanceof ExactNumber) return [value.text];
  if (typeof value !== 'object') return value === undefined ? [] : [String(value)];
  const { system, code } = asObject(value) ?? {};
  return typeof code === 'string' ? [code, `${asString(system) ?? ''}#${code}`] : [];
}

/** The concept and all that it leads to, depth first. A hierarchy may be deep, or hold a circle. */
export function reachedFrom(start: Concept, way: 'parents' | 'children'): Set<Concept> {
  const reached = new Set<Concept>();
  for (const open = [start]; open.length > 0;) {
    const concept = open.pop() as Concept;
    if (reached.has(concept)) continue;
    reached.add(concept);
    for (const next of concept[way]?.toReversed() ?? []) open.push(next);
  }
  return reached;
}

export const isSupplement = (resource: JsonObject | undefined): boolean =>
  resource?.content === 'supplement' || resource?.supplements !== undefined;

/** A CodeSystem resource, indexed by code and by its hierarchy. */
export class CodeSystem {
  static readonly of = oncePer((resource: JsonObject) => new CodeSystem(resource));
  /** For HL7's code systems that HL7 Terminology has gone on to extend. */
  static readonly laterEditions = new WeakMap<JsonObject, () => JsonObject | undefined>();

  readonly url: string;
  readonly version: string | undefined;
  readonly concepts = new Map<string, Concept>();
  /** By a property's code, its standard name, or else that code. */
  private readonly meanings = new Map<string, string>([['subsumedBy', 'parent']]);
  private readonly propertyCodes = new Set<string>();
  private readonly byLowerCase = new Map<string, Concept>();

  private constructor(readonly resource: JsonObject) {
    this.url = asString(resource.url) ?? '';
    this.version = asString(resource.version);
    for (const { code, uri } of objectsIn(resource.property)) {
      if (typeof code !== 'string') continue;
      this.propertyCodes.add(code);
      if (typeof uri === 'string' && uri.startsWith(STANDARD_PROPERTIES)) {
        this.meanings.set(code, uri.slice(STANDARD_PROPERTIES.length));
      }
    }
    const links: [parent: string, child: string][] = [];
    this.addConcepts(resource, links);
    for (const [above, below] of links) {
      const [parent, child] = [this.concepts.get(above), this.concepts.get(below)];
      if (!parent || !child || parent === child) continue;
      (parent.children ??= []).push(child);
      (child.parents ??= []).push(parent);
    }
  }

  /** Nothing for a supplement, or for a code system that only says that it exists. */
  static withCodes(resource: JsonObject | undefined): CodeSystem | undefined {
    const isEmpty = resource?.concept === undefined || resource.content === 'not-present';
    return isEmpty || isSupplement(resource) ? undefined : CodeSystem.of(resource);
  }

  get isComplete(): boolean {
    return this.resource.content === 'complete';
  }

  get isCaseless(): boolean {
    return this.resource.caseSensitive === false;
  }

  get laterEdition(): CodeSystem | undefined {
    const later = CodeSystem.laterEditions.get(this.resource)?.();
    return later && CodeSystem.of(later);
  }

  isSupplementOf({ url, version }: CodeSystem): boolean {
    return [url, `${url}|${version ?? ''}`].includes(asString(this.resource.supplements) ?? '');
  }

  find(code: string): Concept | undefined {
    return this.concepts.get(code) ?? this.byLowerCase.get(code.toLowerCase());
  }

  /** Whether the code is surely none of its own. One with a grammar has more codes than it lists. */
  lacks(code: string): boolean {
    return this.isComplete && this.resource.compositional !== true && !this.find(code);
  }

  /** This edition, unless only a later one has the code. */
  editionWith(code: string): CodeSystem {
    const later = this.find(code) ? undefined : this.laterEdition;
    return later?.find(code) ? later : this;
  }

  /** Whether it declares the property, or gives it to some concept. */
  hasProperty(code: string): boolean {
    return this.propertyCodes.has(code);
  }

  meaningOf(propertyCode: string): string {
    return this.meanings.get(propertyCode) ?? propertyCode;
  }

  /** The values of a concept's property, named by its code or by its standard name. */
  valuesOf({ element }: Concept, name: string): string[] {
    if (element.property === undefined) return [];
    return objectsIn(element.property)
      .filter(({ code }) => code === name || this.meaningOf(asString(code) ?? '') === name)
      .flatMap(textsOf);
  }

  statusOf(concept: Concept): string | undefined {
    return this.valuesOf(concept, 'status')[0];
  }

  /** A deprecated code is still active. */
  isInactive(concept: Concept): boolean {
    const isSaidTo = this.valuesOf(concept, 'inactive').includes('true');
    return isSaidTo || INACTIVE_STATUSES.has(this.statusOf(concept) ?? '');
  }

  isAbstract(concept: Concept): boolean {
    return this.valuesOf(concept, 'notSelectable').includes('true');
  }

  private addConcepts(holder: JsonObject, links: [string, string][], parent?: string): void {
    for (const element of objectsIn(holder.concept)) {
      const { code } = element;
      if (typeof code !== 'string') continue;
      if (!this.concepts.has(code)) {
        const concept = { code, element };
        this.concepts.set(code, concept);
        if (this.isCaseless) this.byLowerCase.set(code.toLowerCase(), concept);
      }
      if (parent !== undefined) links.push([parent, code]);
      for (const property of objectsIn(element.property)) {
        const [name, other] = [asString(property.code) ?? '', asString(property.valueCode) ?? ''];
        this.propertyCodes.add(name);
        if (this.meaningOf(name) === 'child') links.push([code, other]);
        if (this.meaningOf(name) === 'parent') links.push([other, code]);
      }
      if (element.concept !== undefined) this.addConcepts(element, links, code);
    }
  }
}
