import { Injectable } from '@nestjs/common';
import { InvalidResource } from '../../fhir/errors.js';
import type { Finding } from '../../fhir/finding.js';
import type { Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import type { TimeBudget } from '../../fhir/sandbox/sandbox.js';
import { Settings } from '../../settings.js';
import { demand, type Caller } from '../access/permissions.js';
import { VersionLines } from '../artifacts/version-lines.js';
import { SubmissionChecker } from '../artifacts/writing/submission-checker.js';
import { WriteHooks, type WriteHook } from '../artifacts/writing/write-hooks.js';
import { Binder } from '../binding/binder.js';
import { Referrers, type Origin } from '../binding/referrers.js';
import { unstoredOrigin } from '../binding/unstored-origin.js';
import { TerminologyBodies } from '../terminology/terminology-bodies.js';
import { BoundDefinitions } from './definitions/bound-definitions.js';
import { HeldUrls } from './definitions/held-urls.js';
import { Inspectors } from './inspectors.js';
import { CONTENT_RULES } from './rules/content-rules.js';
import {
  checkBaseRulesOf,
  checkProfiles,
  modelInfoProfileFor,
  type ProfileOptions,
} from './validate.js';

const SEVERITY_ORDER = ['error', 'warning', 'information'];

/** The worst first, and of two that say the same about one place only the worse. */
export function merged(findings: readonly Finding[]): Finding[] {
  const sorted = findings.toSorted(
    (a, b) => SEVERITY_ORDER.indexOf(a.severity) - SEVERITY_ORDER.indexOf(b.severity),
  );
  const distinct = new Map<string, Finding>();
  for (const finding of sorted) {
    const key = JSON.stringify([finding.rule, finding.path, finding.message]);
    if (!distinct.has(key)) distinct.set(key, finding);
  }
  return [...distinct.values()];
}

export interface ValidationOptions {
  /** Where the resource is stored. Without it, its references bind as a new draft's would. */
  origin?: Origin | undefined;
  /** To check it against, beside those that it claims. */
  profiles?: readonly string[] | undefined;
  usageContexts?: ProfileOptions['usageContexts'];
  /** Shared by the checks of one request. */
  heldUrls?: HeldUrls | undefined;
  /** Leaves out the rules that no definition states. */
  profilesOnly?: boolean | undefined;
  budget?: TimeBudget | undefined;
}

/** Brings the base spec's rules to every write, and gives all findings to whoever asks. */
@Injectable()
export class Validator implements WriteHook {
  constructor(
    private readonly submissions: SubmissionChecker,
    private readonly referrers: Referrers,
    private readonly binder: Binder,
    private readonly bodies: TerminologyBodies,
    private readonly lines: VersionLines,
    private readonly inspectors: Inspectors,
    private readonly settings: Settings,
    hooks: WriteHooks,
  ) {
    hooks.register(this, 'core');
  }

  check(resource: Resource, fhir: FhirRelease): Finding[] {
    return checkBaseRulesOf(resource, fhir);
  }

  /** All that a write would find, and all that the declared and the given profiles do. */
  async findingsOf(
    caller: Caller,
    fhir: FhirRelease,
    resource: Resource,
    {
      origin = unstoredOrigin(resource, fhir),
      profiles = [],
      profilesOnly = false,
      usageContexts,
      heldUrls,
      budget = this.settings.fhirPathBudget(),
    }: ValidationOptions = {},
  ): Promise<Finding[]> {
    demand(caller, 'read');
    let onWrite: Finding[];
    try {
      onWrite = (await this.submissions.leniently(resource, fhir)).findings;
    } catch (error) {
      if (error instanceof InvalidResource) return [...error.findings];
      throw error;
    }
    const implied = modelInfoProfileFor(resource, fhir);
    const options = {
      fhir,
      profiles: [...new Set([...profiles, ...(implied ? [implied] : [])])],
      rules: profilesOnly ? undefined : CONTENT_RULES,
      source: this.sourceFor(caller, origin, profiles, heldUrls),
      usageContexts,
      budget,
    };
    const ofKinds: Finding[] = [];
    for (const inspector of this.inspectors.all)
      ofKinds.push(...(await inspector.inspect(resource, origin, caller)));
    return merged([...onWrite, ...(await checkProfiles(resource, options)), ...ofKinds]);
  }

  /** The profiles and value sets that `origin` leads to, among what the caller may see. */
  sourceFor(
    caller: Caller,
    origin: Origin,
    requested?: readonly string[],
    heldUrls = new HeldUrls(this.lines),
  ): BoundDefinitions {
    const { referrers, binder, bodies } = this;
    return new BoundDefinitions({ referrers, binder, bodies, heldUrls }, caller, origin, requested);
  }
}
