import { isResource, objectsIn, type Resource } from '../../../fhir/json.js';
import type { Caller } from '../../access/permissions.js';
import type { ResourceBodies } from '../../artifacts/resource-bodies.js';
import type { Binder } from '../../binding/binder.js';
import type { BindingRequest } from '../../binding/dependency.js';
import { isForValidation } from '../../binding/graph/edge.js';
import { readTarget } from '../../binding/graph/targets.js';
import { questionOfRequest, questionsAbout } from '../../binding/reference-lookup.js';
import type { Origin, Referrer, Referrers } from '../../binding/referrers.js';
import type { ConformanceSource, ConformanceType } from './fetched-definitions.js';

/**
 * The profiles and terminology that one check reads. A canonical means what it means to the first
 * resource that names it: the origin, or a definition that was found on the way.
 */
export class BoundDefinitions implements ConformanceSource {
  private readonly referrers: Referrer[] = [];
  private readonly unopened: Origin[];

  constructor(
    private readonly services: { referrers: Referrers; binder: Binder; bodies: ResourceBodies },
    private readonly caller: Caller,
    origin: Origin,
    /** The profiles asked for when the origin itself is checked. Other content may name any. */
    private readonly requested?: readonly string[],
  ) {
    this.unopened = [origin];
  }

  async find(type: ConformanceType, canonical: string): Promise<Resource | undefined> {
    const { referrers, binder, bodies } = this.services;
    for (const referrer of await referrers.open(this.caller, this.unopened.splice(0))) {
      const ofValidation = this.referrers.length === 0 ? referrer.validationQuestions() : [];
      this.referrers.push({ ...referrer, questions: [...ofValidation, ...referrer.questions] });
    }
    const answers = await binder.bind(this.caller, this.questionsFor(canonical));
    const { artifact, scope } = answers.find((answer) => answer.artifact) ?? {};
    const { fragment } = readTarget(canonical);
    if (artifact === undefined || (artifact.type !== type && fragment === undefined))
      return undefined;

    if (!this.referrers.some(({ source }) => source.key === artifact.key))
      this.unopened.push({ source: artifact, scope });
    const resource = await bodies.resourceOf(artifact);
    if (fragment === undefined || artifact.url?.includes('#')) return resource;
    return objectsIn(resource.contained)
      .filter(isResource)
      .find(({ id }) => id === fragment);
  }

  private questionsFor(canonical: string): BindingRequest[] {
    if (canonical.startsWith('#')) return [];
    const root = this.referrers[0] as Referrer;
    const ofRequest = questionOfRequest(root, canonical, 'canonical');
    for (const referrer of this.referrers) {
      const own = questionsAbout(referrer, canonical).filter(
        ({ edge }) => edge.followed || isForValidation(edge),
      );
      if (own.length > 0) return this.requested?.includes(canonical) ? [...own, ofRequest] : own;
    }
    // What a release names and its lock lacks was absent.
    return root.scope.lock && this.requested?.includes(canonical) === false ? [] : [ofRequest];
  }
}
