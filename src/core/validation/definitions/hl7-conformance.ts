import { readDistilled } from '../../../fhir/definitions.js';
import { asObject, objectsIn, ownEntry, type JsonObject } from '../../../fhir/json.js';
import { FHIR_VERSIONS, type FhirRelease } from '../../../fhir/release.js';
import { isTypeOf } from '../base/base-rules.js';
import type { ElementNode } from '../element-node.js';
import type { Invariant, InvariantResult } from '../invariants/invariant.js';
import { hl7Evaluator } from '../invariants/invariants.js';
import { buildProfile, type Definition, type Profile } from '../profiles/profile.js';
import type { CodeSet } from '../../terminology/code-set.js';
import { hl7CodesOf, hl7TerminologyOf } from '../../terminology/hl7-terminology.js';
import type { TerminologyLookup } from '../../terminology/lookup.js';
import { HL7_DEFINITIONS, urlOf } from './canonicals.js';
import type { Conformance } from './conformance.js';
import { perRelease } from '../../../fhir/per-release.js';

type Editions = Record<string, JsonObject[]>;

const profilesOf = perRelease(
  (fhir) =>
    readDistilled(fhir, 'profiles') as { editions: Editions; shareable: Record<string, string> },
);
const extensionsOf = perRelease((fhir) => readDistilled(fhir, 'extensions') as Editions);

const expressionsOf = perRelease((fhir) => {
  const elements = Object.values(profilesOf(fhir).editions)
    .flat()
    .flatMap(({ differential }) => objectsIn(asObject(differential)?.element));
  return new Set(elements.flatMap((it) => objectsIn(it.constraint)).map((it) => it.expression));
});

/** The profiles, extensions and value sets that ship with Canonry for one FHIR release. */
class Hl7Conformance implements Conformance {
  private readonly built = new Map<string, Profile[]>();

  constructor(private readonly fhir: FhirRelease) {}

  terminology: TerminologyLookup = (...asked) => hl7TerminologyOf(this.fhir)(...asked);

  shareableProfileOf(type: string): string | undefined {
    return ownEntry(profilesOf(this.fhir).shareable, type);
  }

  definesExtension(url: string): boolean {
    return Object.hasOwn(extensionsOf(this.fhir), url);
  }

  /** Whether this is, to the letter, an invariant of one of HL7's profiles. */
  publishes(expression: string): boolean {
    return expressionsOf(this.fhir).has(expression);
  }

  definitionsAt(canonical: string): Definition[] {
    const url = urlOf(canonical);
    const version = canonical.slice(url.length + 1);
    const editions =
      this.baseTypeAt(url) ??
      ownEntry(profilesOf(this.fhir).editions, url) ??
      ownEntry(extensionsOf(this.fhir), url) ??
      [];
    const isAny = version === '' || version === FHIR_VERSIONS[this.fhir];
    return editions
      .filter((edition) => isAny || edition.version === version)
      .map((structureDefinition) => ({ structureDefinition, userSupplied: false }));
  }

  editionsOf(canonical: string): readonly Profile[] {
    let editions = this.built.get(canonical);
    if (editions === undefined) {
      editions = this.definitionsAt(canonical).map((definition) =>
        buildProfile(definition, (base) => this.definitionsAt(base)[0]),
      );
      if (editions.length > 0) this.built.set(canonical, editions);
    }
    return editions;
  }

  codesOf({ valueSet }: { valueSet: string }): CodeSet {
    return hl7CodesOf(valueSet, this.fhir);
  }

  evaluate(node: ElementNode, { expression }: Invariant): InvariantResult {
    return hl7Evaluator.evaluate(node, expression);
  }

  spend(): void {
    // HL7's definitions cost time in proportion to the resource, which has a limit of its own.
  }

  /** A type's own definition is a profile that adds nothing to the base spec. */
  private baseTypeAt(url: string): JsonObject[] | undefined {
    if (!url.startsWith(HL7_DEFINITIONS)) return undefined;
    const type = url.slice(HL7_DEFINITIONS.length);
    return isTypeOf(this.fhir, type) ? [{ url, type }] : undefined;
  }
}

export const hl7ConformanceOf = perRelease((fhir) => new Hl7Conformance(fhir));
