import { Injectable } from '@nestjs/common';
import { systemUser } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { scopeOf } from '../../../core/binding/binding-scope.js';
import { Bindings } from '../../../core/binding/bindings.js';
import { neededBelow, type Closure, type Dependency } from '../../../core/binding/dependency.js';
import { shareableProfileOf } from '../../../core/validation/validate.js';
import { Validator } from '../../../core/validation/validator.js';
import { describeFinding, isError, type Finding } from '../../../fhir/finding.js';
import { parseStored } from '../../../fhir/json-parser.js';
import { Settings } from '../../../settings.js';
import type { DraftReview } from '../approvals/draft-review.js';
import { Families } from '../family.js';
import {
  approvalsGate,
  dependenciesGate,
  threadsGate,
  validityGate,
  type Gate,
  type Strictness,
} from './gates.js';
import { versionsToRelease, type VersionRequest } from './release-version.js';
import { declaredExternalsIn, warningsOf } from './review-warnings.js';

/** What stands between a draft and its release, and what else its reviewers should know. */
export interface Readiness {
  gates: Gate[];
  warnings: string[];
  externals: string[];
}

export interface Inspection extends Readiness {
  closure: Closure;
  /** The part of the closure that the gate judges. */
  needed: Dependency[];
}

/** Works out the four gates, the same way for showing them and for a release. */
@Injectable()
export class ReleaseGates {
  constructor(
    private readonly families: Families,
    private readonly bodies: ResourceBodies,
    private readonly validator: Validator,
    private readonly settings: Settings,
  ) {}

  async inspect(
    draftReviews: readonly DraftReview[],
    request: VersionRequest & Strictness = {},
  ): Promise<Inspection[]> {
    const bodies = await this.bodies.bytesOfAll(
      draftReviews.flatMap(({ family }) => family.drafts),
    );
    const closures = await this.families.closuresOf(draftReviews.map(({ family }) => family));
    const { approvals, external } = this.settings;
    const inspections: Inspection[] = [];
    for (const [index, draftReview] of draftReviews.entries()) {
      const { family } = draftReview;
      const closure = closures[index] as Closure;
      const bindings = new Bindings(closure.dependencies);
      const needed = neededBelow(family.root, bindings);
      const versions = versionsToRelease(family, request);
      const flaws: string[] = [];
      for (const draft of family.drafts) {
        const found = await this.flawsOf(
          draft,
          bodies.shift() as Buffer,
          versions.get(draft.key),
          bindings,
        );
        const place = family.members.length > 1 ? `In ${describeResource(draft)}: ` : '';
        flaws.push(...found.map((flaw) => place + flaw));
      }
      inspections.push({
        gates: [
          approvalsGate(draftReview, approvals),
          threadsGate(draftReview),
          validityGate(flaws),
          dependenciesGate(family, needed, request),
        ],
        warnings: warningsOf(draftReview, needed, approvals),
        externals: declaredExternalsIn(closure.dependencies, external),
        closure,
        needed,
      });
    }
    return inspections;
  }

  /** A draft is checked against the very bindings that its release would lock. */
  private async flawsOf(
    draft: StoredResource,
    body: Buffer,
    version: string | undefined,
    lock: Bindings,
  ): Promise<string[]> {
    const { fhir, type } = draft;
    const findings = await this.validator.findingsOf(
      systemUser('review'),
      fhir,
      parseStored(body),
      {
        origin: { source: draft, scope: { ...scopeOf(), lock } },
        profiles: [shareableProfileOf(type, fhir) ?? []].flat(),
      },
    );
    // The url and version are judged here, where the version that a release gives is known.
    const lacks = [...(draft.url === null ? ['url'] : []), ...(version ? [] : ['version'])];
    const isIdentity = ({ rule, path }: Finding) =>
      rule === 'cardinality' && (path === `${type}.url` || path === `${type}.version`);
    return [
      ...(lacks.length > 0 ? [`It has no ${lacks.join(' and no ')}.`] : []),
      ...findings.filter((it) => isError(it) && !isIdentity(it)).map(describeFinding),
    ];
  }
}
