import { Injectable } from '@nestjs/common';
import { systemUser } from '../access/permissions.js';
import { Bodies } from '../artifacts/bodies.js';
import { describeResource, type StoredResource } from '../artifacts/stored-resource.js';
import type { Closure } from '../dependencies/dependency.js';
import { describeFinding, isError, type Finding } from '../fhir/finding.js';
import { parseStored } from '../fhir/json-parser.js';
import { Settings } from '../settings.js';
import { shareableProfileOf } from '../validation/validate.js';
import { Validator } from '../validation/validator.js';
import { Families } from './family.js';
import {
  approvalsGate,
  dependenciesGate,
  threadsGate,
  validityGate,
  type Gate,
  type Strictness,
} from './gates.js';
import { versionsToRelease, type VersionRequest } from './release-version.js';
import type { Standing } from './standing.js';

export interface Inspection {
  gates: Gate[];
  closure: Closure;
}

/** Works out the four gates, the same way for showing them and for a release. */
@Injectable()
export class Gatekeeper {
  constructor(
    private readonly families: Families,
    private readonly bodies: Bodies,
    private readonly validator: Validator,
    private readonly settings: Settings,
  ) {}

  async inspect(
    standings: readonly Standing[],
    request: VersionRequest & Strictness = {},
  ): Promise<Inspection[]> {
    if (standings.length === 0) return [];
    const families = standings.map(({ family }) => family);
    const closures = await this.families.closuresOf(families);
    const errors = await this.errorsIn(families.flatMap(({ drafts }) => drafts));
    return standings.map((standing, index) => {
      const [{ family }, closure] = [standing, closures[index] as Closure];
      const versions = versionsToRelease(family, request);
      const flaws = family.drafts.flatMap((draft) => {
        const lacks = [
          ...(draft.url === null ? ['url'] : []),
          ...(versions.get(draft.key) ? [] : ['version']),
        ];
        const found = [
          ...(lacks.length > 0 ? [`It has no ${lacks.join(' and no ')}.`] : []),
          ...(errors.get(draft.key) ?? []).map(describeFinding),
        ];
        return family.members.length > 1
          ? found.map((flaw) => `In ${describeResource(draft)}: ${flaw}`)
          : found;
      });
      const gates = [
        approvalsGate(standing, this.settings.approvals),
        threadsGate(standing),
        validityGate(flaws),
        dependenciesGate(family, closure, request),
      ];
      return { gates, closure };
    });
  }

  private async errorsIn(all: readonly StoredResource[]): Promise<Map<number, Finding[]>> {
    const drafts = [...new Map(all.map((draft) => [draft.key, draft])).values()];
    const bodies = await this.bodies.bytesOfAll(drafts);
    const errors = new Map<number, Finding[]>();
    for (const [index, { key, fhir, type }] of drafts.entries()) {
      const profiles = [shareableProfileOf(type, fhir) ?? []].flat();
      const findings = await this.validator.findingsOf(
        systemUser('review'),
        fhir,
        parseStored(bodies[index] as Buffer),
        profiles,
      );
      // The url and version are judged above, where the version that a release gives is known.
      const isIdentity = ({ rule, path }: Finding) =>
        rule === 'cardinality' && (path === `${type}.url` || path === `${type}.version`);
      errors.set(
        key,
        findings.filter((finding) => isError(finding) && !isIdentity(finding)),
      );
    }
    return errors;
  }
}
