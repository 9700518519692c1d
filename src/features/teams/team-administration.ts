import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import type { Team, TeamSettings } from '../../contract/teams.js';
import { AuditLog } from '../../core/access/audit-log.js';
import { actingUser, demand, isSameUser, type Caller } from '../../core/access/permissions.js';
import { parseRequest } from '../../core/access/request-schema.js';
import { Teams } from '../../core/access/teams/teams.js';
import { WHOLE_GRAPH } from '../../core/binding/graph/graph.repository.js';
import { Database } from '../../core/storage/database.js';
import { NotFound, Refusal } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { withoutLastBoundary } from '../../versioning/url-segments.js';
import { NewTeam, TeamEdit } from './team-requests.js';

const TEAM_TYPE = 'Team';

const BLANK: TeamSettings = {
  prefixes: [],
  members: [],
  maintainers: [],
  groups: [],
  vendorPrefixes: [],
  approvals: null,
};

const conflict = (message: string) => new Refusal('conflict', { code: 'duplicate', message });

const named = (teams: readonly Team[], name: string): Team | undefined =>
  teams.find((team) => isSameUser(team.name, name));

function demandFreePrefixes(team: Team, all: readonly Team[]): void {
  const wanted = new Set(team.prefixes.map(withoutLastBoundary));
  for (const { name, prefixes } of all) {
    const taken = prefixes.find((prefix) => wanted.has(withoutLastBoundary(prefix)));
    if (name !== team.name && taken !== undefined)
      throw conflict(`The team ${quoted(name)} has the prefix ${taken}, and a url has one team.`);
  }
}

/** Makes, lists, edits and deletes teams, for both APIs. */
@Injectable()
export class TeamAdministration {
  constructor(
    private readonly database: Database,
    private readonly teams: Teams,
    private readonly audit: AuditLog,
  ) {}

  async list(caller: Caller): Promise<Team[]> {
    demand(caller, 'read-teams');
    return [...(await this.teams.rules()).teams];
  }

  async read(caller: Caller, name: string): Promise<Team> {
    const team = named(await this.list(caller), name);
    if (team === undefined) throw new NotFound(`There is no team named ${quoted(name)}.`);
    return team;
  }

  create(caller: Caller, request: unknown): Promise<Team> {
    const admin = actingUser(caller, 'manage-teams');
    const { name, ...settings } = parseRequest(NewTeam, request);
    return this.database.write(async () => {
      const twin = named(await this.list(caller), name);
      if (twin !== undefined) throw conflict(`There is a team named ${quoted(twin.name)} already.`);
      const team = { name, ...BLANK, ...settings, createdAt: new Date().toISOString() };
      return this.save(admin, 'create-team', team);
    });
  }

  edit(caller: Caller, name: string, request: unknown): Promise<Team> {
    const admin = actingUser(caller, 'manage-teams');
    const edit = parseRequest(TeamEdit, request);
    return this.database.write(async () => {
      const before = { ...(await this.read(caller, name)) };
      const team = { ...before, ...edit };
      return isDeepStrictEqual(team, before) ? team : this.save(admin, 'update-team', team);
    });
  }

  /** Its artifacts stay, and fall to the team with the next longest prefix, or to none. */
  delete(caller: Caller, name: string): Promise<void> {
    const admin = actingUser(caller, 'manage-teams');
    return this.database.write(async () => {
      const team = await this.read(caller, name);
      await this.teams.remove(team);
      this.outdateBindings();
      await this.audit.record(admin, 'delete-team', { type: TEAM_TYPE, id: team.name });
    });
  }

  private async save(
    admin: string,
    action: 'create-team' | 'update-team',
    team: Team,
  ): Promise<Team> {
    demandFreePrefixes(team, (await this.teams.rules()).teams);
    await this.teams.save(team);
    this.outdateBindings();
    const { name, createdAt, ...settings } = team;
    await this.audit.record(admin, action, { type: TEAM_TYPE, id: name }, JSON.stringify(settings));
    return team;
  }

  /** Teams have a say in what a draft owns, and in what a name in CQL means. */
  private outdateBindings(): void {
    this.database.transaction.changed.add(WHOLE_GRAPH);
  }
}
