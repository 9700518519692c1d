import type { TeamRules } from '../../../core/access/teams/team-rules.js';
import {
  describeResource,
  isArtifact,
  type StoredResource,
} from '../../../core/artifacts/stored-resource.js';
import {
  canonicalOf,
  describeMissing,
  missingByTarget,
  soughtBy,
  type Dependency,
} from '../../../core/binding/dependency.js';
import { isByName } from '../../../core/binding/graph/edge.js';
import { readTarget } from '../../../core/binding/graph/targets.js';
import { quoted } from '../../../fhir/finding.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { isReleased } from '../../../versioning/status.js';
import { Family } from '../family.js';
import { shortNameOf, type Flaw } from './problems.js';

/** What CRMI lets a release ask of its references, beyond the gate itself. */
export interface Strictness {
  requireVersionSpecificReferences?: boolean | undefined;
  requireActiveReferences?: boolean | undefined;
}

const placeOf = ({ source, path, cql, target }: Dependency): Partial<Flaw> => ({
  artifact: source,
  path,
  quote: cql?.name ?? target,
});

/** A CQL author knows a value set by its name, and not by its OID. */
const nameOf = (dependency: Dependency): string =>
  dependency.cql ? quoted(dependency.cql.name) : soughtBy(dependency).replace(/^.*\/(?=.)/s, '');

const folderOf = (url: string): string => url.slice(0, url.lastIndexOf('/') + 1);

function adviceOnMissing(prefix: string | undefined, { changeSet }: Family): string {
  if (prefix === undefined) return 'Add what is missing, or take the reference out.';
  const lead = 'Add or import what is missing. If it is kept elsewhere,';
  if (changeSet === undefined) return `${lead} start the server with --external ${prefix}`;
  return `${lead} give --external ${prefix}${changeSet.row.externals.length > 0 ? ' beside the others.' : ''}`;
}

function missingFlaws(needed: readonly Dependency[], family: Family): Flaw[] {
  const missing = missingByTarget(needed);
  const urlOf = (dependency: Dependency) => readTarget(soughtBy(dependency)).url;
  const byFolder = groupedBy(missing, (it) => folderOf(urlOf(it)));
  return missing.map((dependency) => {
    const flaw = {
      rule: 'missing-dependency',
      text: describeMissing(dependency),
      ...placeOf(dependency),
    };
    // Why an include or a model is missing is a cause of its own, and says what to do.
    if (isByName(dependency)) return flaw;
    const folder = folderOf(urlOf(dependency));
    const prefix = byFolder.get(folder)?.length === 1 ? urlOf(dependency) : folder;
    const external = /^[a-z][\w+.-]*:/i.test(prefix) ? prefix : undefined;
    return {
      ...flaw,
      external,
      cause: folder ? `Missing under ${folder}` : 'Missing',
      name: nameOf(dependency),
      advice: adviceOnMissing(external, family),
    };
  });
}

/** By a draft's key, the change set that has it. */
export type Holders = ReadonlyMap<number, number>;

function draftFlaw(
  { source }: Dependency,
  draft: StoredResource,
  name: string,
  holder: number | undefined,
  teams: TeamRules,
): Flaw {
  const needs = `${describeResource(source)} needs ${canonicalOf(draft)}, which is a draft`;
  const flaw = { rule: 'draft-dependency', name: `${name} (${draft.version || 'no version'})` };
  if (!teams.movesWith(source, draft)) {
    const team = `the team ${quoted(teams.ownerOf(draft)?.name ?? '')}`;
    return {
      ...flaw,
      text: `${needs} of ${team}. That team must release it first: marking it as owned does not move it.`,
      cause: `It needs drafts of ${team}`,
      advice: 'That team must release them first.',
    };
  }
  if (holder === undefined)
    return {
      ...flaw,
      text: `${needs}. Release that first, or mark it as owned.`,
      cause: 'It needs drafts that are not released with it',
      advice:
        'A change set releases them together: use canonry push for a whole guide, or canonry add.',
    };
  return {
    ...flaw,
    text: `${needs} in change set ${holder}.`,
    cause: `It needs drafts of change set ${holder}`,
    advice: `Release that first, or take them out of it with: canonry remove ${holder} CANONICAL`,
  };
}

function flawOf(
  dependency: Dependency,
  drafts: ReadonlySet<number>,
  strictness: Strictness,
  holders: Holders,
  teams: TeamRules,
): Flaw | undefined {
  const { source, artifact, target, form, pinned, path, caveat, scope } = dependency;
  const needs = `${describeResource(source)} needs`;
  // A lock has settled it for good, and cannot be mended.
  if (caveat?.rule === 'ambiguous-name' && !scope.lock)
    return {
      rule: caveat.rule,
      text: `In ${describeResource(source)}: ${caveat.message}`,
      cause: caveat.message,
      name: shortNameOf(source),
    };
  // An example or a fixture has no lifecycle, so it is enough that it is there.
  if (artifact === undefined || !isArtifact(artifact) || drafts.has(artifact.key)) return undefined;

  const name = `${artifact.type} ${quoted(artifact.title ?? artifact.name ?? artifact.id)}`;
  if (!isReleased(artifact) && !scope.lock)
    return draftFlaw(dependency, artifact, name, holders.get(artifact.key), teams);
  if (strictness.requireActiveReferences && artifact.status === 'retired')
    return {
      rule: 'retired-dependency',
      text: `${needs} ${canonicalOf(artifact)}, which is retired.`,
      cause: 'It needs what is retired',
      name,
    };

  const isFloating = isByName(dependency)
    ? dependency.cql?.version === undefined
    : form === 'canonical' &&
      (artifact.version === '' || readTarget(pinned ?? target).version !== artifact.version);
  if (!strictness.requireVersionSpecificReferences || !drafts.has(source.key) || !isFloating)
    return undefined;
  return {
    rule: 'floating-dependency',
    text: `${needs} ${target} in no exact version, at ${path}.`,
    cause: 'It names no exact version of',
    name,
  };
}

/** They cover the whole closure: a release is no more stable than the least stable thing below it. */
export function dependencyFlaws(
  family: Family,
  needed: readonly Dependency[],
  strictness: Strictness,
  holders: Holders,
): Flaw[] {
  const drafts = new Set(family.drafts.map(({ key }) => key));
  return [
    ...missingFlaws(needed, family),
    ...needed.flatMap((dependency) => {
      const flaw = flawOf(dependency, drafts, strictness, holders, family.teams);
      return flaw ? { ...flaw, ...placeOf(dependency) } : [];
    }),
  ];
}
