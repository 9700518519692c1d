import type { Caller } from '../../../core/access/permissions.js';
import { describeResource, referenceTo } from '../../../core/artifacts/stored-resource.js';
import { type Finding, type Severity } from '../../../fhir/finding.js';
import { asString, type Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { preferenceOf } from '../../../versioning/status.js';
import type { DefinitionCatalog, CatalogEntry } from './definition-catalog.js';
import { eventOf, haveSameEvent } from './message.js';

const DEFINITION = 'MessageHeader.definition';
const RESPONSE = 'MessageHeader.response';

const describe = ({ stored }: CatalogEntry) => describeResource(stored);
const isSame = (a: CatalogEntry, b: CatalogEntry | undefined) => a.stored.key === b?.stored.key;

/** Decides which definition one message is held to, and whether it may answer its request. */
export class DefinitionChoice {
  readonly findings: Finding[] = [];

  constructor(
    private readonly catalog: DefinitionCatalog,
    private readonly caller: Caller,
    private readonly fhir: FhirRelease,
    private readonly header: Resource,
  ) {}

  async choose(given: CatalogEntry | undefined): Promise<CatalogEntry | undefined> {
    const claimed = asString(this.header.definition);
    const named = claimed === undefined ? undefined : await this.named(claimed);
    const isResponse = this.header.response !== undefined;
    if (given === undefined) {
      if (claimed !== undefined && named === undefined)
        this.note(
          'error',
          'message-definition',
          DEFINITION,
          `No MessageDefinition here is ${claimed}. Import it, or call $check-message on the definition to use.`,
          'not-found',
        );
      const chosen = claimed === undefined ? await this.byEvent(isResponse) : named;
      if (chosen && isResponse) await this.checkIsAllowed(chosen);
      return chosen;
    }

    const isAnother =
      claimed !== undefined && !isSame(given, named) && claimed !== given.stored.url;
    if (isResponse && given.responses.length > 0) {
      const answer = await this.asAnswerTo(given, claimed, named);
      if (answer !== undefined) return answer;
      if (isAnother || !haveSameEvent(this.header, given.event)) {
        this.refuseAsAnswer(given, claimed ?? `the event ${eventOf(this.header) ?? '(none)'}`);
        return named;
      }
    }
    if (isAnother)
      this.note(
        'warning',
        'message-definition',
        DEFINITION,
        `The message names the definition ${claimed}, but is checked against ${describe(given)}.`,
      );
    if (isResponse) await this.checkIsAllowed(given);
    return given;
  }

  private async asAnswerTo(
    request: CatalogEntry,
    claimed: string | undefined,
    named: CatalogEntry | undefined,
  ): Promise<CatalogEntry | undefined> {
    if (claimed !== undefined)
      return named && (await this.allows(request, named)) ? named : undefined;
    for (const canonical of request.responses) {
      const allowed = await this.named(canonical, request);
      if (allowed && haveSameEvent(this.header, allowed.event)) return allowed;
    }
    return undefined;
  }

  /** The message does not say which definition its request had, so any that allows it will do. */
  private async checkIsAllowed(response: CatalogEntry): Promise<void> {
    if (await this.isAllowedByAny(await this.catalog.all(this.caller, this.fhir), response)) return;
    if (response.responses.length > 0) this.refuseAsAnswer(response, describe(response));
    else
      this.note(
        'warning',
        'message-response',
        RESPONSE,
        `The message is a response, but no definition here has ${describe(response)} in its allowedResponse.`,
      );
  }

  private refuseAsAnswer(request: CatalogEntry, what: string): void {
    const isListed = request.responses.includes(what);
    const fault = isListed
      ? `${what} is an allowedResponse of ${describe(request)}, but is not stored here, so the response cannot be checked.`
      : `The message is a response of ${what}, but the allowedResponse of ${describe(request)} has only: ${request.responses.join(', ')}.`;
    this.note('error', 'message-response', RESPONSE, fault, isListed ? 'not-found' : undefined);
  }

  private async byEvent(isResponse: boolean): Promise<CatalogEntry | undefined> {
    const all = await this.catalog.all(this.caller, this.fhir);
    let left = all.filter(({ event }) => haveSameEvent(this.header, event));
    // A request and its response often share an event.
    const inRole: CatalogEntry[] = [];
    for (const one of left)
      if ((await this.isAllowedByAny(all, one)) === isResponse) inRole.push(one);
    if (inRole.length > 0) left = inRole;
    const status = Math.max(...left.map(({ stored }) => preferenceOf(stored)));
    const ofStatus = left.filter(({ stored }) => preferenceOf(stored) === status);
    left = ofStatus.filter(
      ({ stored }) =>
        !ofStatus.some(
          (other) =>
            other.stored.url !== null &&
            other.stored.url === stored.url &&
            other.stored.rank > stored.rank,
        ),
    );
    if (left.length === 1) return left[0];

    if (left.length === 0)
      this.note(
        'error',
        'message-event',
        'MessageHeader.event',
        `The message names no definition, and no MessageDefinition here has the event ${eventOf(this.header) ?? '(none)'}.`,
        'not-found',
      );
    else
      this.note(
        'error',
        'message-definition',
        DEFINITION,
        `Several definitions have this event: ${left.slice(0, 10).map(describe).join(', ')}. Name one in MessageHeader.definition.`,
        'multiple-matches',
      );
    return undefined;
  }

  private async isAllowedByAny(
    requests: readonly CatalogEntry[],
    response: CatalogEntry,
  ): Promise<boolean> {
    for (const request of requests) if (await this.allows(request, response)) return true;
    return false;
  }

  /** A bare url allows each of its versions. */
  private async allows(request: CatalogEntry, response: CatalogEntry): Promise<boolean> {
    const { url } = response.stored;
    for (const canonical of request.responses) {
      if (canonical === url || canonical === referenceTo(response.stored)) return true;
      if (
        url !== null &&
        canonical.startsWith(url) &&
        isSame(response, await this.named(canonical, request))
      )
        return true;
    }
    return false;
  }

  private named(canonical: string, by?: CatalogEntry): Promise<CatalogEntry | undefined> {
    return this.catalog.named(this.caller, this.fhir, canonical, by);
  }

  private note(
    severity: Severity,
    rule: string,
    path: string,
    message: string,
    code = 'business-rule',
  ): void {
    this.findings.push({ severity, code, rule, path, message });
  }
}
