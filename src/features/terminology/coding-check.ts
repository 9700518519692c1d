import { isInactive, isUnknown, type Gap, type Member } from '../../core/terminology/code-set.js';
import { CodeSystem, isSupplement, type Concept } from '../../core/terminology/code-system.js';
import { displayAmong, judgeDisplay, termsIn, termsOf } from '../../core/terminology/displays.js';
import { canonicalOf } from '../../core/terminology/lookup.js';
import { Refusal } from '../../fhir/errors.js';
import { quoted, type Finding, type Severity } from '../../fhir/finding.js';
import { asString, type JsonObject } from '../../fhir/json.js';
import { formatCanonical } from '../../versioning/canonical.js';
import type { HeldTerminology } from './held-terminology.js';

export interface AskedCoding {
  system: string | undefined;
  version: string | undefined;
  code: string;
  display: string | undefined;
  /** Such as `Coding`. Empty if its parts are parameters of their own. */
  path: string;
}

export interface CheckOptions {
  /** Without one, the question is whether the code is in its code system. */
  valueSet?: JsonObject | undefined;
  /** The code system that the question is about, if it was sent or named by its id. */
  codeSystem?: JsonObject | undefined;
  languages: readonly string[];
  activeOnly?: boolean | undefined;
  allowsAbstract?: boolean | undefined;
  isLenientOnDisplay?: boolean | undefined;
  isMembershipOnly?: boolean | undefined;
}

/** By HL7's tx-issue-type, the issue type of FHIR that goes with it. */
const ISSUE_TYPES = {
  'not-in-vs': 'code-invalid',
  'invalid-code': 'code-invalid',
  'invalid-display': 'invalid',
  'invalid-data': 'invalid',
  'version-error': 'invalid',
  'not-found': 'not-found',
  'cannot-infer': 'not-found',
  'code-rule': 'business-rule',
  'code-comment': 'business-rule',
};

/** Checks one code against a value set and against its code system. */
export class CodingCheck {
  readonly findings: Finding[] = [];
  system: string | undefined;
  /** `undefined` when that cannot be told from what is held. */
  isMember: boolean | undefined = false;
  edition: CodeSystem | undefined;
  concept: Concept | undefined;
  display: string | undefined;
  isInactive = false;
  /** A code system that is not held, and whether the value set needs it. */
  unheld: { canonical: string; isCause: boolean } | undefined;
  private member: Member | undefined;
  /** The code system as the value set means it. */
  private bound: JsonObject | undefined;

  constructor(
    readonly coding: AskedCoding,
    private readonly held: HeldTerminology,
    private readonly options: CheckOptions,
  ) {
    const { valueSet, isMembershipOnly } = options;
    this.system =
      coding.system ?? (coding.path === '' && valueSet ? this.inferSystem(valueSet) : undefined);
    if (this.system === undefined) {
      if (coding.path !== '')
        this.note('warning', 'invalid-data', '', 'A Coding with no system has no meaning.');
    } else {
      if (valueSet) this.findIn(valueSet, this.system);
      if (!isMembershipOnly) this.checkInSystem(this.system);
      this.checkUse();
    }
    if (valueSet && this.isMember === false) {
      this.note(
        'error',
        'not-in-vs',
        'code',
        `${this.name} is not in the value set ${canonicalOf(valueSet)}.`,
      );
    }
  }

  private get name(): string {
    return `The code ${quoted(this.coding.code)}${this.system ? ` of ${this.system}` : ''}`;
  }

  private note(
    severity: Severity,
    rule: keyof typeof ISSUE_TYPES,
    part: string | undefined,
    message: string,
  ) {
    const path =
      part === undefined ? '' : [this.coding.path, part].filter(Boolean).join('.') || 'code';
    this.findings.push({
      severity,
      code: ISSUE_TYPES[rule],
      rule,
      path: path || undefined,
      message,
    });
  }

  private cannotTell(gap: Gap): void {
    const message = this.held.describe(gap);
    if (gap.code === 'invalid')
      throw new Refusal('invalid', { code: 'invalid', path: gap.path, message });
    this.isMember = undefined;
    const isOfSystem = gap.unheld?.type === 'CodeSystem';
    if (gap.unheld && isOfSystem) {
      this.unheld = { canonical: this.held.asPinned(gap.unheld.canonical), isCause: true };
    }
    const cannot = `Whether the value set has ${quoted(this.coding.code)} cannot be told.`;
    this.note('error', 'not-found', isOfSystem ? 'system' : undefined, `${cannot} ${message}`);
  }

  private inferSystem(valueSet: JsonObject): string | undefined {
    const { code } = this.coding;
    const set = this.held.expander({ onlyCodes: [code] }).codesOf(valueSet);
    const systems = set.where((it) => !isUnknown(it)).systems.filter((it) => set.has(code, it));
    const [only, ...others] = systems;
    const [gap] = [...set.open].filter(([system]) => system !== only).map(([, it]) => it);
    if (gap !== undefined && others.length === 0) this.cannotTell(gap);
    else if (only !== undefined && others.length === 0) return only;
    const has = only ? `has it in ${systems.join(' and ')}` : 'lists it in no system';
    const message = `The system of ${quoted(code)} cannot be inferred, as the value set ${has}. Give the system.`;
    this.note('error', 'cannot-infer', 'code', message);
    return undefined;
  }

  private findIn(valueSet: JsonObject, system: string): void {
    const { code, version } = this.coding;
    const search = (wanted?: string) => {
      const onlyVersion = wanted === undefined ? undefined : { system, version: wanted };
      const expander = this.held.expander({ onlyCodes: [code], onlyVersion });
      const set = expander.codesOf(valueSet);
      const found = set.memberOf(code, system);
      const isOther = wanted !== undefined && (found?.entry?.version ?? wanted) !== wanted;
      this.bound = [...expander.used].find(
        (it) => it.resourceType === 'CodeSystem' && it.url === system,
      );
      return {
        member: found && !isOther && !isUnknown(found) ? found : undefined,
        gap: set.gapIn(system),
      };
    };
    const { member, gap } = search(version);
    this.member = member;
    this.isMember = member !== undefined;
    if (member === undefined && gap !== undefined) this.cannotTell(gap);
    const other = !member && !gap && version !== undefined ? search().member : undefined;
    if (other === undefined) return;
    const has = other.held?.version ?? asString(other.entry?.version);
    const message = `The value set has this code from ${has ? `version ${quoted(has)}` : 'another version'} of ${system}, not from ${quoted(version ?? '')}.`;
    this.note('error', 'version-error', 'version', message);
  }

  private checkInSystem(system: string): void {
    const { code, version = asString(this.member?.entry?.version) } = this.coding;
    const canonical = formatCanonical(system, version);
    const { valueSet, codeSystem } = this.options;
    const isWanted = (it?: JsonObject) =>
      it?.url === system && (version ?? it.version) === it.version;
    const resource =
      [this.member?.held?.resource, this.bound, codeSystem].find(isWanted) ??
      (this.unheld ? undefined : this.held.find('CodeSystem', canonical, valueSet));
    this.edition = CodeSystem.withCodes(resource)?.editionWith(code);
    if (this.edition === undefined) {
      this.explainSystem(system, canonical, resource);
      return;
    }
    this.concept = this.edition.find(code);
    const name = canonicalOf(this.edition.resource);
    if (!valueSet) this.isMember = this.concept !== undefined;
    if (this.concept !== undefined) {
      this.checkConcept(this.edition, this.concept);
    } else if (this.edition.lacks(code)) {
      this.note(
        'error',
        'invalid-code',
        'code',
        `The code system ${name} has no code ${quoted(code)}.`,
      );
    } else if (this.isMember !== undefined) {
      const message = `${quoted(code)} is not among the codes of ${name} that are held, which are not all of them.`;
      this.note(valueSet ? 'warning' : 'error', 'not-found', 'code', message);
    }
  }

  private explainSystem(system: string, canonical: string, resource: JsonObject | undefined): void {
    const wrong = (message: string) => this.note('error', 'invalid-data', 'system', message);
    this.display = displayAmong(
      termsIn(this.member?.entry ?? {}, undefined),
      this.options.languages,
    );
    if (this.unheld) return;
    if (isSupplement(resource)) {
      wrong(`${system} is a supplement. Give the code system that it supplements.`);
      return;
    }
    if (this.held.find('ValueSet', system)) {
      wrong(`${system} is a value set, not a code system.`);
      return;
    }
    if (!system.includes(':')) wrong(`The system ${quoted(system)} is no absolute URI.`);
    this.unheld = { canonical: this.held.asPinned(canonical), isCause: !this.options.valueSet };
    const message = `The code system ${this.unheld.canonical} is not held, so the code was not checked against it.`;
    this.note(this.isMember ? 'warning' : 'error', 'not-found', 'system', message);
  }

  private checkConcept(edition: CodeSystem, concept: Concept): void {
    const { code, display } = this.coding;
    const { languages, isLenientOnDisplay } = this.options;
    if (concept.code !== code) {
      const message = `The code system writes ${quoted(code)} as ${quoted(concept.code)}.`;
      this.note('information', 'code-rule', 'code', message);
    }
    const terms = termsOf(edition, concept, this.held.supplements);
    this.display = displayAmong(terms, languages);
    if (display === undefined) return;
    const ofValueSet = termsIn(this.member?.entry ?? {}, edition.resource.language);
    const verdict = judgeDisplay(
      display,
      terms.length > 0 ? [...terms, ...ofValueSet] : [],
      languages,
    );
    const wanted = languages.length > 0 ? ` in ${languages.join(' or ')}` : '';
    if (verdict === 'other-language') {
      const message = `${this.name} has no display${wanted}, but ${quoted(display)} is one of its others.`;
      this.note('information', 'invalid-display', 'display', message);
    } else if (verdict === 'wrong') {
      const message = `${this.name} has the display ${quoted(this.display ?? terms[0]?.value ?? '')}${wanted}, not ${quoted(display)}.`;
      this.note(isLenientOnDisplay ? 'warning' : 'error', 'invalid-display', 'display', message);
    }
  }

  private checkUse(): void {
    const { edition = this.member?.held, concept = this.member?.concept } = this;
    const { valueSet, activeOnly, allowsAbstract } = this.options;
    const refuse = (reason: string) => {
      this.isMember = false;
      this.note('error', 'code-rule', 'code', `${this.name} ${reason}.`);
    };
    this.isInactive = isInactive({ system: '', code: '', ...this.member, held: edition, concept });
    if (this.isInactive) {
      const isRefused = this.isMember
        ? activeOnly
        : (valueSet?.compose as JsonObject | undefined)?.inactive === false;
      if (isRefused) refuse('is valid, but is not active');
      this.note(
        'warning',
        'code-comment',
        '',
        `${this.name} is inactive, so its use should be reviewed.`,
      );
    }
    if (allowsAbstract === false && concept && edition?.isAbstract(concept)) refuse('is abstract');
  }
}
