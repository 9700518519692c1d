import { isInactive, type Member } from '../../core/terminology/code-set.js';
import { LANGUAGES } from '../../core/terminology/code-syntax.js';
import {
  displayAmong,
  isInLanguage,
  termsIn,
  termsOf,
  type Term,
} from '../../core/terminology/displays.js';
import { asObject, asString, listOrNothing, type JsonObject } from '../../fhir/json.js';
import { formatCanonical } from '../../versioning/canonical.js';
import { isAskedFor, propertiesOf, type ConceptProperty } from './concept-properties.js';
import type { HeldTerminology } from './held-terminology.js';

/** How R4 and R4B write R5's `contains.property`. */
const PROPERTY_EXTENSION =
  'http://hl7.org/fhir/5.0/StructureDefinition/extension-ValueSet.expansion.contains.property';

export interface EntryOptions {
  languages: readonly string[];
  includeDesignations?: boolean | undefined;
  /** Each a language or a use, as `system|code`. */
  designations: readonly string[];
  properties: readonly string[];
}

/** Writes the entries of `expansion.contains`. */
export class EntryWriter {
  private readonly propertyCodes = new Set<string>();

  constructor(
    private readonly held: HeldTerminology,
    private readonly options: EntryOptions,
  ) {}

  /** For `expansion.property`: those that the entries written so far have. */
  get declarations(): JsonObject[] | undefined {
    if (this.held.fhir !== 'r5') return undefined;
    return listOrNothing([...this.propertyCodes].map((code) => ({ code })));
  }

  systemOf({ system, held, entry }: Member): string {
    return formatCanonical(system, held?.version ?? asString(entry?.version));
  }

  isAbstract({ held, concept }: Member): boolean {
    return concept !== undefined && held?.isAbstract(concept) === true;
  }

  /** The value set's own come first. */
  termsOf({ held, concept, entry }: Member): Term[] {
    const ofSystem = held && concept ? termsOf(held, concept, this.held.supplements) : [];
    return entry ? [...termsIn(entry, held?.resource.language), ...ofSystem] : ofSystem;
  }

  entryOf(member: Member): JsonObject {
    const { system, code, entry } = member;
    const terms = this.termsOf(member);
    const properties = this.propertiesOf(member);
    const isR5 = this.held.fhir === 'r5';
    const asExtension = ({ code, valueName, value }: ConceptProperty) => ({
      url: PROPERTY_EXTENSION,
      extension: [
        { url: 'code', valueCode: code },
        { url: 'value', [valueName]: value },
      ],
    });
    return {
      extension: isR5 ? undefined : listOrNothing(properties.map(asExtension)),
      system,
      abstract: this.isAbstract(member) || undefined,
      inactive: isInactive(member) || undefined,
      version: entry?.version,
      code,
      display: displayAmong(terms, this.options.languages),
      designation: listOrNothing(this.designationsAmong(terms)),
      property: isR5
        ? listOrNothing(properties.map((it) => ({ code: it.code, [it.valueName]: it.value })))
        : undefined,
    };
  }

  private designationsAmong(terms: Term[]): JsonObject[] {
    const { designations: wanted, includeDesignations = wanted.length > 0 } = this.options;
    const isWanted = (term: Term, token: string) => {
      const [system = '', code = ''] = token.includes('|') ? token.split('|') : [LANGUAGES, token];
      if (system === LANGUAGES) return term.language && isInLanguage(term, code.toLowerCase());
      const use = asObject(term.designation?.use);
      return use?.system === system && use.code === code;
    };
    return (includeDesignations ? terms : [])
      .filter((term) => wanted.length === 0 || wanted.some((token) => isWanted(term, token)))
      .flatMap(({ designation }) => (designation ? [designation] : []));
  }

  private propertiesOf({ held, concept }: Member): ConceptProperty[] {
    const { properties: asked } = this.options;
    if (asked.length === 0 || !held || !concept) return [];
    const { definition } = concept.element;
    const properties = [
      ...(definition ? [{ code: 'definition', valueName: 'valueString', value: definition }] : []),
      ...propertiesOf(held, concept, this.held.supplements),
    ].filter(({ code }) => isAskedFor(asked, code));
    for (const { code } of properties) this.propertyCodes.add(code);
    return properties;
  }
}
