import { asString, type JsonObject } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { ElementNode } from '../element-node.js';
import type { Invariant, InvariantResult } from '../invariants/invariant.js';
import type { SandboxedInvariants } from '../invariants/sandboxed-invariants.js';
import { buildProfile, type Definition, type Profile } from '../profiles/profile.js';
import type { CodeSet } from '../../terminology/code-set.js';
import { isPartOfCore } from '../../binding/matching/externals.js';
import { CodeSystem } from '../../terminology/code-system.js';
import { Expander } from '../../terminology/expander.js';
import { hl7ValueSetOf } from '../../terminology/hl7-terminology.js';
import type { TerminologyLookup } from '../../terminology/lookup.js';
import { TooMuchWork, type Conformance } from './conformance.js';
import type { FetchedDefinitions } from './fetched-definitions.js';
import { hl7ConformanceOf } from './hl7-conformance.js';

/** HL7's definitions and those fetched from the repository so far. It serves one pass. */
export class RepositoryConformance implements Conformance {
  private readonly hl7;
  private readonly expander: Expander;
  private readonly built = new Map<string, readonly Profile[]>();

  constructor(
    private readonly fhir: FhirRelease,
    private readonly fetched: FetchedDefinitions,
    private readonly sandboxed: SandboxedInvariants,
    private readonly allowance: { steps: number },
    readonly usageContexts?: readonly JsonObject[],
  ) {
    this.hl7 = hl7ConformanceOf(fhir);
    this.expander = new Expander(this.latestTerminology, { spend: (steps) => this.spend(steps) });
  }

  /** The repository may hold a newer edition of HL7's terminology than the one that ships. */
  terminology: TerminologyLookup = (type, canonical, from) =>
    this.fetched.find(type, canonical, from) ??
    this.hl7.terminology(type, canonical, from) ??
    (type === 'ValueSet' ? hl7ValueSetOf(canonical, this.fhir) : undefined);

  /** An author's value set must not refuse a code that HL7 has added since the FHIR core came out. */
  private latestTerminology: TerminologyLookup = (type, canonical, from) => {
    const found = this.terminology(type, canonical, from);
    if (found === undefined || isPartOfCore(asString(from?.url) ?? null)) return found;
    return CodeSystem.laterEditions.get(found)?.() ?? found;
  };

  /** HL7's come first, so that no upload can weaken a profile that gates release. */
  editionsOf(canonical: string): readonly Profile[] {
    let editions = this.built.get(canonical) ?? this.hl7.editionsOf(canonical);
    const definition = editions.length > 0 ? undefined : this.stored(canonical);
    if (definition !== undefined) {
      const findBase = (base: string) => this.hl7.definitionsAt(base)[0] ?? this.stored(base);
      editions = [buildProfile(definition, findBase, (steps) => this.spend(steps))];
    }
    this.built.set(canonical, editions);
    return editions;
  }

  codesOf(binding: { valueSet: string; userSupplied: boolean }, container?: JsonObject): CodeSet {
    return binding.userSupplied
      ? this.expander.expand(binding.valueSet, container)
      : this.hl7.codesOf(binding);
  }

  evaluate(node: ElementNode, invariant: Invariant): InvariantResult {
    const { userSupplied, expression } = invariant;
    this.spend(20);
    // A snapshot may copy an invariant of HL7's without saying where it is from.
    return userSupplied && !this.hl7.publishes(expression)
      ? this.sandboxed.evaluate(node, invariant)
      : this.hl7.evaluate(node, invariant);
  }

  spend(steps: number): void {
    if ((this.allowance.steps -= steps) < 0) throw new TooMuchWork();
  }

  private stored(canonical: string): Definition | undefined {
    const structureDefinition = this.fetched.find('StructureDefinition', canonical);
    return structureDefinition && { structureDefinition, userSupplied: true };
  }
}
