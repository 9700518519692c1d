import { isResource, objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';
import type { Caller } from '../../access/permissions.js';
import type { Binder } from '../../binding/binder.js';
import type { BindingRequest, Dependency } from '../../binding/dependency.js';
import { isForValidation } from '../../binding/graph/edge.js';
import { readTarget, typeNamedBy } from '../../binding/graph/targets.js';
import { questionOfRequest, questionsAbout } from '../../binding/reference-lookup.js';
import type { Origin, Referrer, Referrers } from '../../binding/referrers.js';
import { isTerminologyType } from '../../terminology/lookup.js';
import type { TerminologyBodies } from '../../terminology/terminology-bodies.js';
import type { ConformanceSource, ConformanceType } from './fetched-definitions.js';
import type { HeldUrls } from './held-urls.js';

/** What a canonical was bound to, and what a pin made of it if that is not held. */
export interface BoundDefinition extends Pick<Dependency, 'pinned' | 'violation'> {
  resource?: Resource | undefined;
}

const PLAIN_URL = /^[a-z]+:[\w./:-]{1,2000}$/;

const ownQuestions = (referrer: Referrer, canonical: string): BindingRequest[] =>
  questionsAbout(referrer, canonical).filter(({ edge }) => edge.followed || isForValidation(edge));

/**
 * The definitions that one check or one terminology request reads. A canonical means what it means
 * to the resource that names it. If that is not known, it is the first to name it: the origin, or a
 * definition that was found on the way.
 */
export class BoundDefinitions implements ConformanceSource {
  private readonly referrers: Referrer[] = [];
  private readonly unopened: Origin[];
  private readonly keys = new Map<JsonObject, number>();
  private unlockedRoot: Referrer | undefined;

  constructor(
    private readonly services: {
      referrers: Referrers;
      binder: Binder;
      bodies: TerminologyBodies;
      heldUrls: HeldUrls;
    },
    private readonly caller: Caller,
    private readonly origin: Origin,
    /** The profiles asked for when the origin itself is checked. Other content may name any. */
    private readonly requested?: readonly string[],
  ) {
    this.unopened = [origin];
  }

  async find(type: ConformanceType, canonical: string, from?: JsonObject) {
    const { source } = this.origin;
    // A lock, or a reference that is no plain url, may lead to something under another url.
    const isPlain = from === undefined && !isReleased(source) && PLAIN_URL.test(canonical);
    if (
      isPlain &&
      isTerminologyType(type) &&
      !(await this.services.heldUrls.has(source.fhir, canonical))
    )
      return undefined;
    return (await this.bind(type, canonical, from)).resource;
  }

  async bind(
    type: ConformanceType,
    canonical: string,
    from?: JsonObject,
  ): Promise<BoundDefinition> {
    const { referrers, binder, bodies } = this.services;
    const unopened = this.unopened.splice(0);
    for (const referrer of unopened.length > 0 ? await referrers.open(this.caller, unopened) : []) {
      const ofValidation = this.referrers.length === 0 ? referrer.validationQuestions() : [];
      this.referrers.push({ ...referrer, questions: [...ofValidation, ...referrer.questions] });
    }
    const answers = await binder.bind(this.caller, await this.questionsFor(type, canonical, from));
    const { artifact, scope, pinned, violation } =
      answers.find((answer) => answer.artifact) ?? answers[0] ?? {};
    const { fragment } = readTarget(canonical);
    if (artifact === undefined || (artifact.type !== type && fragment === undefined))
      return { pinned, violation };

    if (!this.referrers.some(({ source }) => source.key === artifact.key))
      this.unopened.push({ source: artifact, scope });
    const whole = await bodies.resourceOf(artifact);
    const isWhole = fragment === undefined || artifact.url?.includes('#');
    const resource = isWhole
      ? whole
      : objectsIn(whole.contained)
          .filter(isResource)
          .find(({ id }) => id === fragment);
    if (resource !== undefined) this.keys.set(resource, artifact.key);
    return { resource, pinned };
  }

  private async questionsFor(
    type: ConformanceType,
    canonical: string,
    from?: JsonObject,
  ): Promise<BindingRequest[]> {
    if (canonical.startsWith('#')) return [];
    const root = this.referrers[0] as Referrer;
    // An artifact's Coding means by a code system what its value set would mean.
    const isBareSystem = type === 'CodeSystem' && typeNamedBy(canonical) !== type;
    const form = isBareSystem && this.requested && root.source.url !== null ? 'uri' : 'canonical';
    const ofRequest = questionOfRequest(root, canonical, form);
    const key = from && this.keys.get(from);
    const namer = this.referrers.filter(({ source }) => source.key === key);
    for (const referrer of [...namer, ...this.referrers]) {
      const own = ownQuestions(referrer, canonical);
      if (own.length > 0) return this.requested?.includes(canonical) ? [...own, ofRequest] : own;
    }
    if (!root.scope.lock || this.requested?.includes(canonical) !== false) return [ofRequest];
    // What a release names and its lock lacks was absent.
    if (isReleased(root.source)) return [];
    return [questionOfRequest(await this.rootWithoutLock(), canonical, form)];
  }

  /** A draft at the gate also reads what no lock lists, such as the code systems of its Codings. */
  private async rootWithoutLock(): Promise<Referrer> {
    const { source, scope } = this.origin;
    const origin = { source, scope: scope && { ...scope, lock: undefined } };
    this.unlockedRoot ??= (await this.services.referrers.open(this.caller, [origin]))[0];
    return this.unlockedRoot as Referrer;
  }
}
