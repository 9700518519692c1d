import type { Team } from '../../../contract/teams.js';
import { quoted } from '../../../fhir/finding.js';
import { isUnderPrefix, withoutLastBoundary } from '../../../versioning/url-segments.js';
import {
  ACTIONS,
  demand,
  Forbidden,
  isSameUser,
  may,
  teamRightFor,
  wordsFor,
  type Action,
  type Caller,
} from '../permissions.js';

/** Anything that may have a url: an artifact, a test case, a file of a guide. */
export interface Located {
  url: string | null;
}

const isListed = ({ user }: Caller, names: readonly string[]): boolean =>
  user !== undefined && names.some((name) => isSameUser(name, user));

/** A token that may only read is no maintainer's, whoever holds it. */
const isMaintainer = (caller: Caller, team: Team): boolean =>
  may(caller, 'edit') && isListed(caller, team.maintainers);

const isMember = (caller: Caller, team: Team): boolean =>
  isListed(caller, team.members) ||
  isListed(caller, team.maintainers) ||
  (caller.groups ?? []).some((group) => group === team.name || team.groups.includes(group));

/** Who may do what to which url, by one reading of the teams. With no team, roles alone decide. */
export class TeamRules {
  private readonly longestFirst: [prefix: string, team: Team][];

  constructor(readonly teams: readonly Team[] = []) {
    this.longestFirst = teams
      .flatMap((team) => team.prefixes.map((it): [string, Team] => [withoutLastBoundary(it), team]))
      .sort(([a], [b]) => b.length - a.length);
  }

  ownerOf({ url }: Located): Team | undefined {
    if (url === null) return undefined;
    return this.longestFirst.find(([prefix]) => isUnderPrefix(url, prefix))?.[1];
  }

  ownersOf(all: readonly Located[]): Team[] {
    return [...new Set(all.flatMap((it) => this.ownerOf(it) ?? []))];
  }

  joinedBy(caller: Caller): Team[] {
    return this.teams.filter((team) => isMember(caller, team));
  }

  /** Whether one of the caller's teams has any of them. */
  concerns(caller: Caller, all: readonly Located[]): boolean {
    return this.ownersOf(all).some((team) => isMember(caller, team));
  }

  /** Owning and following never move another team's artifact, whoever asks. */
  movesWith(leader: Located, follower: Located): boolean {
    const team = this.ownerOf(follower);
    return team === undefined || team === this.ownerOf(leader);
  }

  /** The most that any of them needs. */
  approvalsFor(all: readonly Located[], usual: number): number {
    const counts = new Set(all.map((it) => this.ownerOf(it)?.approvals ?? usual));
    return counts.size === 0 ? usual : Math.max(...counts);
  }

  /** Whether the caller may take the action on all of them. With none, the role decides. */
  may(caller: Caller, action: Action, all: readonly Located[]): boolean {
    if (all.length === 0) return may(caller, action);
    return all.every((it) => this.allows(caller, action, this.ownerOf(it)));
  }

  actionsOn(caller: Caller, all: readonly Located[]): Action[] {
    return ACTIONS.filter((action) => this.may(caller, action, all));
  }

  demand(caller: Caller, action: Action, all: readonly Located[]): void {
    if (this.may(caller, action, all)) return;
    this.demandSomewhere(caller, action);
    const refused = all.find((it) => !this.may(caller, action, [it]));
    const words = wordsFor(action);
    if (refused === undefined)
      throw new Forbidden(`No team has anything in it, so only an admin may ${words} it.`);
    const [url, team] = [refused.url ?? 'A resource with no url', this.ownerOf(refused)];
    if (team === undefined)
      throw new Forbidden(`${url} belongs to no team, so only an admin may ${words} it.`);
    throw new Forbidden(
      `${url} belongs to the team ${quoted(team.name)}. Only its ${teamRightFor(action) ?? ''}s may ${words} there, and ${caller.user ?? ''} is not one.`,
    );
  }

  /** For a route, before it is known what the request is about. */
  demandSomewhere(caller: Caller, action: Action): void {
    if (this.teams.some((team) => this.allows(caller, action, team))) return;
    const hasMaintainers = this.teams.some(({ maintainers }) => maintainers.length > 0);
    const isForMaintainers = hasMaintainers && teamRightFor(action) === 'maintainer';
    if (isForMaintainers && may(caller, 'edit') && !may(caller, action))
      throw new Forbidden(
        `Only an admin, or a maintainer of the artifact's team, may ${wordsFor(action)}, and ${caller.user ?? ''} is neither.`,
      );
    demand(caller, action);
  }

  /** Whether the caller maintains one of the teams, and an admin has let that team vendor this. */
  mayVendor(caller: Caller, teams: readonly Team[], vendored: Located): boolean {
    const isOpenTo = (team: Team) =>
      isMaintainer(caller, team) &&
      team.vendorPrefixes.some((it) => isUnderPrefix(vendored.url ?? '', withoutLastBoundary(it)));
    return this.ownerOf(vendored) === undefined && teams.some(isOpenTo);
  }

  private allows(caller: Caller, action: Action, team: Team | undefined): boolean {
    const right = teamRightFor(action);
    if (team === undefined || right === undefined || caller.role === 'admin')
      return may(caller, action);
    if (right === 'maintainer') return isMaintainer(caller, team);
    return may(caller, action) && isMember(caller, team);
  }
}
