// The answers of `$lookup` and `$subsumes`.
import { parameters, parts } from '../../api/shapes/parameters-resource.js';
import {
  CodeSystem,
  isSupplement,
  reachedFrom,
  type Concept,
} from '../../core/terminology/code-system.js';
import { displayAmong, termsOf } from '../../core/terminology/displays.js';
import { canonicalOf } from '../../core/terminology/lookup.js';
import { NotFound, NotSupported } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { asString, type JsonObject, type Resource } from '../../fhir/json.js';
import { isAskedFor, propertiesOf } from './concept-properties.js';

function editionFor(resource: JsonObject, codes: string[]): CodeSystem {
  const system = CodeSystem.withCodes(resource);
  if (system !== undefined) return codes.reduce((it, code) => it.editionWith(code), system);
  const lack = isSupplement(resource) ? 'is a supplement' : 'is held without its codes';
  throw new NotFound(`The code system ${canonicalOf(resource)} ${lack}.`);
}

function conceptIn(system: CodeSystem, code: string): Concept {
  const [concept, name] = [system.find(code), canonicalOf(system.resource)];
  if (concept !== undefined) return concept;
  throw new NotFound(
    system.lacks(code)
      ? `The code system ${name} has no code ${quoted(code)}.`
      : `${quoted(code)} is not among the codes of ${name} that are held, which are not all of them.`,
  );
}

export interface LookupOptions {
  languages: readonly string[];
  /** All, if it is empty. */
  properties: readonly string[];
  supplements: readonly CodeSystem[];
}

export function lookUp(resource: JsonObject, code: string, options: LookupOptions): Resource {
  const { languages, supplements } = options;
  const asked = options.properties.length > 0 ? options.properties : ['*'];
  const system = editionFor(resource, [code]);
  const concept = conceptIn(system, code);
  const terms = termsOf(system, concept, supplements);
  const designations = terms
    .filter(({ designation }) => designation !== undefined)
    .filter(
      ({ language = '' }) => isAskedFor(asked, 'designation') || asked.includes(`lang.${language}`),
    )
    .map(({ value, designation = {} }) => ({
      name: 'designation',
      part: [
        ...parts('language', 'Code', asString(designation.language)),
        ...(designation.use ? [{ name: 'use', valueCoding: designation.use }] : []),
        ...parts('value', 'String', value),
      ],
    }));
  const properties = propertiesOf(system, concept, supplements)
    .filter((property) => isAskedFor(asked, property.code))
    .map(({ code: name, valueName, value, description }) => ({
      name: 'property',
      part: [
        ...parts('code', 'Code', name),
        ...parts('description', 'String', description),
        { name: 'value', [valueName]: value },
      ],
    }));
  return parameters([
    ...parts('name', 'String', asString(resource.name ?? resource.title) ?? system.url),
    ...parts('system', 'Uri', system.url),
    ...parts('version', 'String', system.version),
    ...parts('code', 'Code', concept.code),
    ...parts('display', 'String', displayAmong(terms, languages) ?? concept.code),
    ...parts('definition', 'String', asString(concept.element.definition)),
    ...parts('abstract', 'Boolean', system.isAbstract(concept)),
    ...designations,
    ...properties,
  ]);
}

function subsumptionIn(system: CodeSystem, a: Concept, b: Concept): string {
  if (a === b) return 'equivalent';
  const refuse = (reason: string) =>
    new NotSupported(
      `Subsumption cannot be told in ${canonicalOf(system.resource)}: ${reason}.`,
      'invalid',
    );
  const meaning = asString(system.resource.hierarchyMeaning) ?? 'is-a';
  if (meaning !== 'is-a') throw refuse(`its hierarchy means ${quoted(meaning)}, not "is-a"`);
  if (reachedFrom(b, 'parents').has(a)) return 'subsumes';
  if (reachedFrom(a, 'parents').has(b)) return 'subsumed-by';
  if (!system.isComplete) throw refuse('only a part of it is held');
  return 'not-subsumed';
}

export function subsumptionOf(resource: JsonObject, a: string, b: string): Resource {
  const system = editionFor(resource, [a, b]);
  const outcome = subsumptionIn(system, conceptIn(system, a), conceptIn(system, b));
  return parameters(parts('outcome', 'Code', outcome));
}
