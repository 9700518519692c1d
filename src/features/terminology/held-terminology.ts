import { readTarget } from '../../core/binding/graph/targets.js';
import {
  VersionCheckFailed,
  type VersionRules,
} from '../../core/binding/matching/version-rules.js';
import type { Gap } from '../../core/terminology/code-set.js';
import { CodeSystem, isSupplement } from '../../core/terminology/code-system.js';
import { Expander, type ExpanderOptions } from '../../core/terminology/expander.js';
import { hl7TerminologyOf } from '../../core/terminology/hl7-terminology.js';
import {
  canonicalOf,
  partsOf,
  type TerminologyLookup,
  type TerminologyType,
} from '../../core/terminology/lookup.js';
import { versionsIn } from '../../core/terminology/stored-expansion.js';
import type { BoundDefinitions } from '../../core/validation/definitions/bound-definitions.js';
import { FetchedDefinitions } from '../../core/validation/definitions/fetched-definitions.js';
import { shortened } from '../../core/validation/finding-collector.js';
import { NotFound, Refusal } from '../../fhir/errors.js';
import { asObject, type JsonObject, type Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';

const MAX_LOOKUPS = 5000;
const MAX_STEPS = 5_000_000;

const NOUNS = { ValueSet: 'value set', CodeSystem: 'code system' };

export class TooCostly extends Refusal {
  constructor(message: string) {
    super('invalid', { code: 'too-costly', message });
  }
}

/** The value sets and code systems of one request: those sent with it, the stored ones, then HL7's. */
export class HeldTerminology {
  supplements: CodeSystem[] = [];
  private readonly fetched: FetchedDefinitions;
  /** By a canonical as it is written, what a pin has made of it. */
  private readonly pinned = new Map<string, string>();
  private steps = 0;

  constructor(
    readonly fhir: FhirRelease,
    private readonly stored: Pick<BoundDefinitions, 'bind'>,
    private readonly request: { sent: readonly Resource[]; pins: VersionRules },
  ) {
    this.fetched = new FetchedDefinitions(
      { find: (type, ...asked) => this.load(type as TerminologyType, ...asked) },
      MAX_LOOKUPS,
    );
  }

  /** Finds only what `settled` has fetched. */
  find: TerminologyLookup = (...asked) => this.fetched.find(...asked);

  /** Runs `work` again until all that it looks for has been fetched. */
  async settled<T>(work: () => T): Promise<T> {
    for (;;) {
      const result = work();
      if (this.fetched.isOverLimit) {
        throw new TooCostly(`This needs more than ${MAX_LOOKUPS} value sets and code systems.`);
      }
      if (!(await this.fetched.fetchWanted())) return result;
    }
  }

  async demand(type: TerminologyType, canonical: string, from?: JsonObject): Promise<JsonObject> {
    const resource = await this.settled(() => this.find(type, canonical, from));
    if (resource !== undefined) return resource;
    throw new NotFound(
      `The ${NOUNS[type]} ${shortened(this.asPinned(canonical))} is not held. Import it: Canonry asks no other server.`,
    );
  }

  async useSupplements(canonicals: readonly string[], from?: JsonObject): Promise<void> {
    for (const canonical of canonicals) {
      const supplement = await this.demand('CodeSystem', canonical, from);
      if (!isSupplement(supplement)) {
        throw new Refusal('invalid', {
          code: 'invalid',
          message: `${canonical} is no supplement.`,
        });
      }
      this.supplements.push(CodeSystem.of(supplement));
    }
  }

  expander(options: ExpanderOptions = {}): Expander {
    return new Expander(this.find, {
      supplements: this.supplements,
      isOutdated: (valueSet) => this.isOutdated(valueSet),
      spend: (steps) => {
        if ((this.steps += steps) <= MAX_STEPS) return;
        throw new TooCostly(`The value set's rules take more than ${MAX_STEPS} steps to apply.`);
      },
      ...options,
    });
  }

  asPinned(canonical: string): string {
    return this.pinned.get(canonical) ?? canonical;
  }

  /** Its message, with the version that was really looked for. */
  describe({ message, unheld }: Gap): string {
    return unheld
      ? message.replace(unheld.canonical, () => this.asPinned(unheld.canonical))
      : message;
  }

  /** Whether the request pins another version of something than the stored expansion was made from. */
  private isOutdated(valueSet: JsonObject): boolean {
    const stated = versionsIn(asObject(valueSet.expansion) ?? {});
    const isMoved = (type: TerminologyType, canonical: string) => {
      if (!this.request.pins.names(readTarget(canonical).url)) return false;
      const isHeld = this.find(type, canonical, valueSet) !== undefined;
      const { url, version } = readTarget(this.pinned.get(canonical) ?? '');
      return version !== undefined && !(stated.get(url)?.has(version) ?? !isHeld);
    };
    // All are looked for in one pass, so this does not stop at the first.
    return partsOf(valueSet).filter((part) => isMoved(...part)).length > 0;
  }

  private async load(type: TerminologyType, canonical: string, from?: JsonObject) {
    const { resource, pinned, violation } = await this.stored.bind(type, canonical, from);
    if (violation !== undefined) throw new VersionCheckFailed([violation]);
    if (pinned !== undefined) this.pinned.set(canonical, pinned);
    const wanted = pinned ?? canonical;
    return (
      this.request.sent.findLast(
        (it) => it.resourceType === type && (it.url === wanted || canonicalOf(it) === wanted),
      ) ??
      resource ??
      hl7TerminologyOf(this.fhir)(type, wanted, pinned === undefined ? from : undefined)
    );
  }
}
