import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { systemUser } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { scopeOf } from '../../../core/binding/binding-scope.js';
import { Bindings } from '../../../core/binding/bindings.js';
import { movingOf } from '../../../core/binding/change-sets/moving.js';
import { ChangeSetRepository } from '../../../core/binding/change-sets/change-set.repository.js';
import { neededBelow, type Closure, type Dependency } from '../../../core/binding/dependency.js';
import { HeldUrls } from '../../../core/validation/definitions/held-urls.js';
import { shareableProfileOf } from '../../../core/validation/validate.js';
import { Validator } from '../../../core/validation/validator.js';
import type { Finding } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { mapPrepared } from '../../../fhir/slow-work.js';
import { parseStored } from '../../../fhir/stored-json.js';
import { Settings } from '../../../settings.js';
import { isReleased } from '../../../versioning/status.js';
import { suitesOf, TestRunner, type SuiteRun } from '../../test-cases/index.js';
import type { DraftReview } from '../approvals/draft-review.js';
import type { WaiverRow } from '../change-sets/waiver.entity.js';
import { WaiverRepository } from '../change-sets/waiver.repository.js';
import { Families } from '../families.js';
import { Family } from '../family.js';
import type { Holders, Strictness } from './dependency-flaws.js';
import { approvalsGate, dependenciesGate, threadsGate, validityGate, type Gate } from './gates.js';
import { problemsOf, sentencesOf, type Flaw } from './problems.js';
import { versionsToRelease, type VersionRequest } from './release-version.js';
import { declaredExternalsIn, warningsOf } from './review-warnings.js';
import { crmiShareableFlaws } from './shareable-metadata.js';
import { testsGate } from './tests-gate.js';
import { validityFlaws } from './validity-flaws.js';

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
  /** For each Library and Measure among the drafts. */
  tests: SuiteRun[];
  waivers: WaiverRow[];
}

/** Works out the gates, the same way for showing them and for a release. */
@Injectable()
export class ReleaseGates {
  constructor(
    private readonly families: Families,
    private readonly bodies: ResourceBodies,
    private readonly validator: Validator,
    private readonly lines: VersionLines,
    private readonly changeSets: ChangeSetRepository,
    private readonly waivers: WaiverRepository,
    private readonly runner: TestRunner,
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
    const waivers = await this.waivers.ofChangeSets(
      draftReviews.flatMap(({ family }) => family.changeSet?.row.key ?? []),
    );
    const { external } = this.settings;
    const inspections: Inspection[] = [];
    const heldUrls = new HeldUrls(this.lines);
    for (const [index, draftReview] of draftReviews.entries()) {
      const { family } = draftReview;
      const closure = closures[index] as Closure;
      const bindings = new Bindings(closure.dependencies);
      const needed = neededBelow(family.roots, bindings);
      const versions = versionsToRelease(family, request);
      const flaws: Flaw[] = [];
      const unshareable: Flaw[] = [];
      await mapPrepared(family.drafts, async (draft) => {
        const resource = parseStored(bodies.shift() as Buffer);
        const findings = await this.findingsOf(family, draft, resource, bindings, heldUrls);
        if (!family.isVendored(draft)) unshareable.push(...crmiShareableFlaws(draft, resource));
        flaws.push(...validityFlaws(family, draft, versions.get(draft.key), findings));
        // Validating a large family must not hold up lookups.
        await nextTurn();
      });
      const tests = await this.runner.run(suitesOf(family.drafts, family.cases, bindings));
      const granted = waivers.filter((it) => it.changeSetKey === family.changeSet?.row.key);
      inspections.push({
        gates: [
          approvalsGate(draftReview),
          threadsGate(draftReview),
          validityGate(family, flaws, granted),
          dependenciesGate(family, needed, request, await this.holdersOf(family, needed)),
          testsGate(tests, granted),
        ],
        warnings: [
          ...warningsOf(draftReview, needed),
          ...problemsOf(unshareable).flatMap(sentencesOf),
        ],
        externals: declaredExternalsIn(closure.dependencies, [
          ...external,
          ...(family.changeSet?.row.externals ?? []),
        ]),
        closure,
        needed,
        tests,
        waivers: granted,
      });
    }
    return inspections;
  }

  private holdersOf({ drafts }: Family, needed: readonly Dependency[]): Promise<Holders> {
    const own = new Set(drafts.map(({ key }) => key));
    const others = needed.flatMap(({ artifact }) =>
      artifact && !own.has(artifact.key) ? artifact : [],
    );
    return this.changeSets.keysHolding(others.filter((it) => !isReleased(it)));
  }

  /** A draft is checked against the very bindings that its release would lock. */
  private findingsOf(
    family: Family,
    draft: StoredResource,
    resource: Resource,
    lock: Bindings,
    heldUrls: HeldUrls,
  ): Promise<Finding[]> {
    const { fhir, type } = draft;
    const shareable = family.isVendored(draft) ? undefined : shareableProfileOf(type, fhir);
    const { changeSet, members } = family;
    const moving = changeSet?.moving ?? movingOf(members);
    return this.validator.findingsOf(systemUser('review'), fhir, resource, {
      origin: { source: draft, scope: { ...scopeOf(), lock, changeSet, moving } },
      profiles: shareable ? [shareable] : [],
      heldUrls,
    });
  }
}
