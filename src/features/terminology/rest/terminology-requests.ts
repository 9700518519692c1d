import { Injectable } from '@nestjs/common';
import type { OperationCall } from '../../../api/rest/operation.js';
import { dateTimeIn } from '../../../api/rest/operations/period.js';
import {
  pinnedTarget,
  PINNING_PARAMETERS,
  pinningIn,
} from '../../../api/rest/operations/pinning.js';
import type { InputOf, ParameterSpecs } from '../../../api/shapes/parameters.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { Manifests } from '../../../core/binding/manifests/manifests.js';
import type { Pin } from '../../../core/binding/manifests/pins.js';
import { unstoredOrigin } from '../../../core/binding/unstored-origin.js';
import {
  canonicalOf,
  containedIn,
  isTerminologyType,
  type TerminologyType,
} from '../../../core/terminology/lookup.js';
import { TerminologyBodies } from '../../../core/terminology/terminology-bodies.js';
import { Validator } from '../../../core/validation/validator.js';
import { BadParameter, InvalidResource, NotFound } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import type { JsonObject, Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { checkStructure, isUnreadable } from '../../../fhir/structure-check.js';
import {
  agreed,
  formatCanonical,
  parseCanonical,
  withVersion,
} from '../../../versioning/canonical.js';
import { isReleased } from '../../../versioning/status.js';
import { bindingOf, type BindingContext } from '../context-binding.js';
import { HeldTerminology } from '../held-terminology.js';
import { PastTerminology } from '../past-terminology.js';
import { languagesFor, supplementsNamedBy } from '../value-set-settings.js';

export const SHARED_PARAMETERS = {
  displayLanguage: {
    type: 'code',
    list: true,
    documentation: 'The languages of displays, written like Accept-Language.',
  },
  date: {
    type: 'dateTime',
    documentation: 'Use the stored value sets and code systems that had been released by then.',
  },
  useSupplement: {
    type: 'canonical',
    list: true,
    documentation: 'A code system supplement whose designations and properties count too.',
  },
  'tx-resource': {
    type: 'Resource',
    list: true,
    documentation: 'A ValueSet or a CodeSystem to use as if it were held.',
  },
  uuid: { type: 'string', documentation: "The client's name for the request. It has no effect." },
  ...PINNING_PARAMETERS,
} as const satisfies ParameterSpecs;

export const VALUE_SET_PARAMETERS = {
  url: { type: 'uri', documentation: "On a type: the url of a stored one, or of one of HL7's." },
  valueSetVersion: { type: 'string', documentation: "With url: the value set's version." },
  valueSet: { type: 'Resource', documentation: 'In place of url: the value set itself.' },
  context: {
    type: 'uri',
    documentation: 'In place of url: an element that is bound to it, as PROFILE#Type.element.',
  },
} as const satisfies ParameterSpecs;

type SharedCall = Omit<OperationCall<never>, 'input'> & {
  input: InputOf<typeof SHARED_PARAMETERS>;
};

/** The value set or code system that a request is about, as its parameters name it. */
export interface Subject {
  type: TerminologyType;
  url: string | undefined;
  /** Parameters that give its version. They must agree. */
  versions: (string | undefined)[];
  sent?: Resource | undefined;
  context?: string | undefined;
  direction?: BindingContext['direction'];
  /** Whether a bare url means its newest draft, or only a release. */
  includeDraft?: boolean | undefined;
  /** The versions of the codes asked about. They count where nothing else names one. */
  defaults?: Pin[];
}

export interface OpenRequest {
  held: HeldTerminology;
  subject: JsonObject;
  languages: string[];
}

function demandReadable(resource: Resource, fhir: FhirRelease, type?: string): void {
  const { resourceType } = resource;
  if (type === undefined ? !isTerminologyType(resourceType) : resourceType !== type) {
    const wanted = type ?? 'ValueSet or a CodeSystem';
    throw new BadParameter(`A ${wanted} is needed, but a ${quoted(resourceType)} was sent.`);
  }
  const faults = checkStructure(resource, fhir).filter(isUnreadable);
  if (faults.length > 0) throw new InvalidResource(faults);
}

/** What else a request says of a resource that it sends, or names by its id, must be true of it. */
function demandSame(resource: JsonObject, { url, versions }: Subject): void {
  const own = parseCanonical(canonicalOf(resource));
  const named = url === undefined ? undefined : parseCanonical(url);
  if (resource.url !== undefined) agreed('url', own.url, named?.url);
  agreed('version', own.version, named?.version, ...versions);
}

export function canonicalIn({ type, url, versions }: Subject): string {
  if (url === undefined)
    throw new BadParameter(`Say which ${type} is meant, by its url or its id.`);
  return withVersion(url, ...versions);
}

/** Binds the terminology of a request, under its manifest and its pins. */
@Injectable()
export class TerminologyRequests {
  constructor(
    private readonly manifests: Manifests,
    private readonly validator: Validator,
    private readonly bodies: TerminologyBodies,
    private readonly lines: VersionLines,
  ) {}

  async open(call: SharedCall, asked: Subject): Promise<OpenRequest> {
    const { held, subject = await held.demand(asked.type, await this.canonicalFor(call, asked)) } =
      await this.bind(call, asked);
    return { held, subject, languages: await this.prepare(call, held, subject) };
  }

  /** As `open`, for a question that has an answer even if its subject is not held. */
  async openIfHeld(call: SharedCall, asked: Subject) {
    const bound = await this.bind(call, asked);
    const { held } = bound;
    const subject =
      bound.subject ?? (await held.settled(() => held.find(asked.type, canonicalIn(asked))));
    return { held, subject, languages: await this.prepare(call, held, subject) };
  }

  private async canonicalFor({ caller, fhir }: SharedCall, asked: Subject): Promise<string> {
    const canonical = canonicalIn(asked);
    if (asked.includeDraft === undefined) return canonical;
    if (parseCanonical(canonical).version !== undefined) {
      if (!asked.includeDraft) return canonical;
      throw new BadParameter('Give includeDraft or a version, but not both.');
    }
    const versions = (await this.lines.get(fhir, canonical)).versionsFor(caller, asked.type);
    const draft = versions.find((it) => !isReleased(it));
    if (asked.includeDraft) return formatCanonical(canonical, draft?.version);
    if (draft === undefined || versions.some(isReleased)) return canonical;
    throw new NotFound(`${canonical} has only drafts, and includeDraft is false.`);
  }

  private async prepare(
    { input, headers }: SharedCall,
    held: HeldTerminology,
    subject?: JsonObject,
  ) {
    const valueSet = subject?.resourceType === 'ValueSet' ? subject : {};
    await held.useSupplements(
      [...new Set([...input.useSupplement, ...supplementsNamedBy(valueSet)])],
      valueSet,
    );
    const displayLanguage = input.displayLanguage.join(',') || undefined;
    return languagesFor({ displayLanguage, header: headers['accept-language'] }, valueSet);
  }

  /** The subject is there already if it was sent, or named by its id or by a context. */
  private async bind(call: SharedCall, named: Subject) {
    const { type, url, versions, sent, context, direction, defaults = [] } = named;
    const { caller, fhir, input, hasTarget } = call;
    for (const resource of input['tx-resource']) demandReadable(resource, fhir);
    if (sent !== undefined) demandReadable(sent, fhir, type);
    if (sent !== undefined && hasTarget) {
      throw new BadParameter(`Send a ${type} or name a stored one, but not both.`);
    }
    if (context !== undefined && (hasTarget || (url ?? sent) !== undefined))
      throw new BadParameter('Give context or name the value set, but not both.');
    if (context === undefined && direction !== undefined)
      throw new BadParameter('contextDirection goes only with context.');
    const date = dateTimeIn('date', input.date, fhir);
    const pinning = pinningIn(input);
    const asked = await this.manifests.scopeFor(caller, fhir, pinning);
    const scope = defaults.length > 0 ? { ...asked, pins: asked.pins.over(defaults) } : asked;
    const source = hasTarget ? await pinnedTarget(call, pinning, this.manifests) : undefined;
    const origin = source
      ? { source }
      : unstoredOrigin(sent ?? { resourceType: 'Parameters' }, fhir);
    const stored = this.validator.sourceFor(caller, { ...origin, scope });
    const versionsOf = async (of: string, ofType: string) =>
      (await this.lines.get(fhir, of)).versionsFor(caller, ofType);
    const past = date === undefined ? undefined : new PastTerminology(date, stored, versionsOf);
    const held = new HeldTerminology(fhir, past ?? stored, {
      sent: input['tx-resource'],
      pins: scope.request,
    });
    if (context !== undefined) {
      const { valueSet, profile } = await bindingOf({ context, direction }, fhir, stored);
      const contained = containedIn(profile, type, valueSet);
      return {
        held,
        subject: contained ?? (await held.demand(type, withVersion(valueSet, ...versions))),
      };
    }
    const subject: JsonObject | undefined = source ? await this.bodies.resourceOf(source) : sent;
    if (subject !== undefined) demandSame(subject, named);
    if (source && subject) past?.demandExisted(subject);
    return { held, subject };
  }
}
