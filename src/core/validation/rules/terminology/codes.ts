import { quoted, type Finding, type Severity } from '../../../../fhir/finding.js';
import { asString, type JsonObject } from '../../../../fhir/json.js';
import { didYouMean } from '../../../../fhir/near-names.js';
import { formatCanonical } from '../../../../versioning/canonical.js';
import { isGrammar, syntaxFault } from '../../../terminology/code-syntax.js';
import { CodeSystem, isSupplement, type Concept } from '../../../terminology/code-system.js';
import { isInLanguage, termsOf } from '../../../terminology/displays.js';
import { isShipped } from '../../../terminology/hl7-terminology.js';
import { canonicalOf, containedIn, type TerminologyLookup } from '../../../terminology/lookup.js';
import { shortened } from '../../finding-collector.js';

/** Suggesting a code compares it with every other. */
const MAX_CODES_COMPARED = 300;
const HL7_HOST = /^http:\/\/([a-z-]+\.)?hl7\.org\//;

export interface WrittenCode {
  code: string;
  display?: string | undefined;
  /** Of the display, if the resource says. */
  language?: string | undefined;
}

const finding = (severity: Severity, rule: string, message: string): Finding => ({
  severity,
  code: 'code-invalid',
  rule,
  message,
});

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Whether a display is the code itself, or a longer or shorter form that no other code has. */
function isAbridged(display: string, system: CodeSystem, concept: Concept): boolean {
  const letters = lettersOf(display);
  const own = lettersOf(asString(concept.element.display) ?? concept.code);
  if (letters === lettersOf(concept.code)) return true;
  if (!own.includes(letters) && !letters.includes(own)) return false;
  const others = system.concepts.size > MAX_CODES_COMPARED ? [] : [...system.concepts.values()];
  return !others.some(({ element }) => lettersOf(asString(element.display) ?? '') === letters);
}

/** A code system as one resource names it, against which that resource's codes are checked. */
export class NamedSystem {
  readonly canonical: string;
  readonly resource: JsonObject | undefined;
  /** Nothing if its codes are not held. */
  readonly held: CodeSystem | undefined;

  constructor(
    readonly url: string,
    version: string | undefined,
    private readonly find: TerminologyLookup,
    container?: JsonObject,
  ) {
    this.canonical = formatCanonical(url, version === '*' ? undefined : version);
    this.resource =
      containedIn(container, 'CodeSystem', this.canonical) ?? find('CodeSystem', this.canonical);
    this.held = CodeSystem.withCodes(this.resource);
  }

  /** Why its url cannot stand for a code system, as the end of a sentence. */
  get fault(): string | undefined {
    const { url, resource } = this;
    if (isSupplement(resource)) {
      return 'is a supplement. Name the code system that it supplements';
    }
    if (url.startsWith('#'))
      return 'is no absolute URI. A contained code system is named by its url';
    if (!/^[a-z][a-z0-9+.-]*:/i.test(url)) return 'is no absolute URI';
    if (resource !== undefined) return undefined;
    if (url.includes('|')) return 'holds a version, which has an element of its own';
    const isValueSet = this.find('ValueSet', url) && !this.find('CodeSystem', url);
    return isValueSet ? 'is a value set, not a code system' : undefined;
  }

  get notChecked(): Omit<Finding, 'code'> {
    return {
      severity: 'information',
      rule: 'code-not-checked',
      message: `Codes of ${shortened(this.canonical)} were not checked, as that code system is not held.`,
    };
  }

  /** What is wrong with one of its codes. The findings have no path. */
  check(written: WrittenCode, { suggests = false } = {}): Finding[] {
    const { code } = written;
    const edition = this.held?.editionWith(code);
    const concept = edition?.find(code);
    if (edition && concept) return this.checkConcept(edition, concept, written);
    const fault = edition?.isComplete ? undefined : syntaxFault(this.url, code);
    if (fault)
      return [
        finding(
          isGrammar(this.url) ? 'error' : 'warning',
          'code-syntax',
          `${quoted(code)} ${fault}.`,
        ),
      ];
    if (edition === undefined) return [];
    const name = shortened(canonicalOf(edition.resource));
    // What HL7 ships of another body's code system is a copy that may be years old.
    if (!edition.lacks(code) || (isShipped(edition.resource) && !HL7_HOST.test(this.url))) {
      const message = `${quoted(code)} is not among the codes of ${name} that are held, which may not be all of them.`;
      return [finding('warning', 'code-unknown', message)];
    }
    const near =
      suggests && edition.concepts.size <= MAX_CODES_COMPARED
        ? didYouMean(code, edition.concepts.keys())
        : '';
    return [
      finding(
        'error',
        'code-unknown',
        `The code system ${name} has no code ${quoted(code)}.${near}`,
      ),
    ];
  }

  private checkConcept(edition: CodeSystem, concept: Concept, written: WrittenCode): Finding[] {
    const { code } = written;
    const inactive = `The code ${quoted(code)} of ${shortened(this.url)} is inactive.`;
    return [
      ...(edition.isInactive(concept) ? [finding('warning', 'code-inactive', inactive)] : []),
      ...this.checkDisplay(edition, concept, written),
    ];
  }

  private checkDisplay(edition: CodeSystem, concept: Concept, written: WrittenCode): Finding[] {
    const { code, display, language } = written;
    const terms = display === undefined ? [] : termsOf(edition, concept);
    const [first] = terms;
    if (display === undefined || first === undefined) return [];
    const isMeant = ({ value }: { value: string }) => lettersOf(value) === lettersOf(display);
    if (terms.some(isMeant)) return [];
    const [later, laterConcept] = [edition.laterEdition, edition.laterEdition?.find(code)];
    if (later && laterConcept && termsOf(later, laterConcept).some(isMeant)) return [];
    // A translation cannot be judged by a code system that has none.
    const isTranslated =
      language !== undefined &&
      !terms.some((it) => isInLanguage({ language: it.language ?? 'en' }, language.toLowerCase()));
    if (isTranslated) return [];
    const message = `The code ${quoted(code)} of ${shortened(this.url)} has the display ${quoted(first.value)}, not ${quoted(display)}.`;
    // HL7 rewords its displays, so this may be that of an edition which is not held.
    const isMinor = isShipped(edition.resource) || isAbridged(display, edition, concept);
    return [finding(isMinor ? 'warning' : 'error', 'code-display', message)];
  }
}
