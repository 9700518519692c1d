import type { Finding } from '../../../fhir/finding.js';
import type { JsonObject, Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { TimeBudget } from '../../../fhir/sandbox/sandbox.js';
import { checkExtension, definitionUrlOf } from '../base/extensions.js';
import { TooMuchWork } from '../definitions/conformance.js';
import {
  FetchedDefinitions,
  MAX_LOOKUPS,
  type ConformanceSource,
} from '../definitions/fetched-definitions.js';
import { hl7ConformanceOf } from '../definitions/hl7-conformance.js';
import { RepositoryConformance } from '../definitions/repository-conformance.js';
import type { ElementNode } from '../element-node.js';
import { FindingCollector, shortened } from '../finding-collector.js';
import { SandboxedExpressions } from '../invariants/sandboxed-expressions.js';
import { SandboxedInvariants } from '../invariants/sandboxed-invariants.js';
import type { Rules } from '../rules/rule.js';
import { ProfileChecker } from './profile-check.js';

export interface ProfileOptions {
  fhir: FhirRelease;
  /** Canonicals to check the resource against, besides those in `meta.profile`. */
  profiles?: readonly string[];
  /** A profile for the resource in each of these Bundle entries. Nothing else is checked then. */
  entryProfiles?: ReadonlyMap<number, string>;
  /** What else to check at each element. */
  rules?: Rules | undefined;
  /** They bring in the additional bindings that are for them. */
  usageContexts?: readonly JsonObject[] | undefined;
  source: ConformanceSource;
  budget: TimeBudget;
}

const MAX_PASSES = 40;
// The work that all passes together may do.
const STEPS_FOR_A_REQUEST = 2_000_000;
const STEPS_FOR_EACH_ELEMENT = 100;

/** A demand that a node conform to a definition. */
interface Claim {
  kind: 'requested' | 'declared' | 'extension';
  node: ElementNode;
  canonical: string;
  /** Where the demand is written. */
  at: ElementNode;
}

function claimsIn(root: ElementNode, requested: readonly string[]): Claim[] {
  const hl7 = hl7ConformanceOf(root.definitions.fhir);
  const claims = requested.map((canonical): Claim => ({
    kind: 'requested',
    node: root,
    canonical,
    at: root,
  }));
  root.walk((at) => {
    const { name, value, parent } = at;
    const url = definitionUrlOf(at);
    if (url !== undefined && !hl7.definesExtension(url)) {
      claims.push({ kind: 'extension', node: at, canonical: url, at });
    } else if (name === 'profile' && parent?.name === 'meta' && typeof value === 'string') {
      claims.push({ kind: 'declared', node: at.resource, canonical: value, at });
    }
  });
  return claims;
}

const claimsOnEntries = (bundle: ElementNode, profiles: ReadonlyMap<number, string>): Claim[] =>
  bundle.childrenNamed('entry').flatMap((entry) => {
    const [canonical, [node]] = [profiles.get(entry.index ?? -1), entry.childrenNamed('resource')];
    return canonical && node ? [{ kind: 'declared', node, canonical, at: node }] : [];
  });

function checkClaim(
  { kind, node, canonical, at }: Claim,
  checker: ProfileChecker,
  report: FindingCollector,
) {
  if (kind === 'extension') {
    checkExtension(node, canonical, checker, report);
    return;
  }
  const editions = checker.conformance.editionsOf(canonical);
  report.addAll(checker.closest(node, editions));
  if (editions.length > 0) return;
  report.add({
    severity: kind === 'requested' ? 'error' : 'warning',
    code: 'not-found',
    rule: 'profile-not-found',
    path: at.path,
    message: `The profile ${shortened(canonical)} was not found, so it was not checked. Import its StructureDefinition.`,
  });
}

/**
 * The check itself is synchronous. Each pass notes the definitions and the user-supplied invariants
 * that it lacks; they are fetched or evaluated together, and the last pass lacks nothing.
 */
export async function checkClaims(
  root: ElementNode,
  { fhir, profiles = [], entryProfiles, rules, usageContexts, source, budget }: ProfileOptions,
): Promise<Finding[]> {
  const claims = entryProfiles ? claimsOnEntries(root, entryProfiles) : claimsIn(root, profiles);
  if (claims.length === 0 && rules === undefined) return [];
  const fetched = new FetchedDefinitions(source);
  const sandboxed = new SandboxedInvariants(root.value as Resource, fhir, budget);
  const expressions = new SandboxedExpressions(fhir, budget);
  const allowance = { steps: STEPS_FOR_A_REQUEST };
  root.walk(() => (allowance.steps += STEPS_FOR_EACH_ELEMENT));
  const cutShort = ({ findings }: FindingCollector, reason: string): Finding[] => [
    ...findings,
    {
      severity: 'warning',
      code: 'too-costly',
      rule: 'profile-incomplete',
      path: root.path,
      message: `Profiles were checked only in part: ${reason}.`,
    },
  ];

  for (let pass = 1; ; pass++) {
    const report = new FindingCollector();
    const checker = new ProfileChecker(
      new RepositoryConformance(fhir, fetched, sandboxed, allowance, usageContexts),
    );
    try {
      for (const claim of claims) checkClaim(claim, checker, report);
      const context = {
        report,
        checker,
        stored: fetched.find.bind(fetched),
        fhirPathFault: expressions.faultOf.bind(expressions),
      };
      if (rules) root.walk((node) => rules.get(node.type)?.forEach((rule) => rule(node, context)));
    } catch (error) {
      if (!(error instanceof TooMuchWork)) throw error;
      return cutShort(report, 'they ask for more work than one request may take');
    }
    if (pass === MAX_PASSES) return cutShort(report, 'their definitions are nested too deeply');
    if ((await fetched.fetchWanted()) || (await sandboxed.evaluateOpen())) continue;
    if (await expressions.readOpen()) continue;
    if (expressions.failure !== undefined) return cutShort(report, expressions.failure);
    return fetched.isOverLimit
      ? cutShort(report, `they need more than ${MAX_LOOKUPS} definitions`)
      : report.findings;
  }
}
