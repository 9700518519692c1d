import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../access/permissions.js';
import { Bodies } from '../artifacts/bodies.js';
import { Intake } from '../artifacts/intake.js';
import { Resolver } from '../artifacts/resolver.js';
import { WriteHooks, type WriteHook } from '../artifacts/write-hooks.js';
import { BadParameter, InvalidResource } from '../fhir/errors.js';
import type { Finding } from '../fhir/finding.js';
import type { Resource } from '../fhir/json.js';
import type { FhirRelease } from '../fhir/release.js';
import type { TimeBudget } from '../fhir/sandbox.js';
import { Settings } from '../settings.js';
import {
  checkBaseRulesOf,
  checkProfiles,
  modelInfoProfileFor,
  type ConformanceSource,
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

/** Brings the base spec's rules to every write, and gives all findings to whoever asks. */
@Injectable()
export class Validator implements WriteHook {
  constructor(
    private readonly intake: Intake,
    private readonly resolver: Resolver,
    private readonly bodies: Bodies,
    private readonly hooks: WriteHooks,
    private readonly settings: Settings,
  ) {
    hooks.register(this);
  }

  check(resource: Resource, fhir: FhirRelease): Finding[] {
    return checkBaseRulesOf(resource, fhir);
  }

  /** All that a write would find, and all that the declared and the given profiles do. */
  async findingsOf(
    caller: Caller,
    fhir: FhirRelease,
    resource: Resource,
    profiles: readonly string[] = [],
    budget: TimeBudget = this.settings.fhirPathBudget(),
  ): Promise<Finding[]> {
    demand(caller, 'read');
    let onWrite: Finding[];
    try {
      onWrite = (await this.intake.leniently(resource, fhir)).findings;
    } catch (error) {
      if (error instanceof InvalidResource) return [...error.findings];
      throw error;
    }
    const implied = modelInfoProfileFor(resource, fhir);
    const options = {
      fhir,
      profiles: [...new Set([...profiles, ...(implied ? [implied] : [])])],
      source: this.sourceFor(caller, fhir),
      budget,
    };
    const ofKinds: Finding[] = [];
    for (const hook of this.hooks.all)
      ofKinds.push(...((await hook.inspect?.(resource, fhir, caller)) ?? []));
    return merged([...onWrite, ...(await checkProfiles(resource, options)), ...ofKinds]);
  }

  /** The profiles and value sets in this repository that the caller may see. */
  sourceFor(caller: Caller, fhir: FhirRelease): ConformanceSource {
    return {
      find: async (type, canonical) => {
        const found = await this.resolver
          .find(caller, fhir, canonical, type)
          .catch((error: unknown) => {
            if (error instanceof BadParameter) return undefined;
            throw error;
          });
        return found && (found.contained ?? this.bodies.resourceOf(found.artifact));
      },
    };
  }
}
