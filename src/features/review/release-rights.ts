import { Forbidden, type Caller } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { counted } from '../../fhir/finding.js';
import type { Family } from './family.js';

/** What is vendored is served to every team, so a maintainer releases it only by an admin's leave. */
function draftsToJudge(caller: Caller, family: Family): StoredResource[] {
  const { teams, drafts, ownDrafts } = family;
  const owners = teams.ownersOf(ownDrafts);
  return drafts.filter((it) => !family.isVendored(it) || !teams.mayVendor(caller, owners, it));
}

export const mayRelease = (caller: Caller, family: Family): boolean =>
  family.teams.may(caller, 'release', draftsToJudge(caller, family));

export function demandMayRelease(caller: Caller, family: Family): void {
  const { teams, ownDrafts } = family;
  teams.demand(caller, 'release', ownDrafts);
  const refused = draftsToJudge(caller, family).filter((it) => !teams.may(caller, 'release', [it]));
  if (refused.length === 0) return;
  const folders = new Set(refused.map(({ url }) => (url ?? '').replace(/(?<=[^/:]\/)[^/]*$/, '')));
  throw new Forbidden(
    `It has ${counted(refused.length, 'vendored artifact')} outside your team's prefixes, under ${[...folders].slice(0, 10).join(', ')}. An admin can release it, or add those to the team's vendor prefixes: canonry team edit NAME --vendor-prefix PREFIX`,
  );
}
