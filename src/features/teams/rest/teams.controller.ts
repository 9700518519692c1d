import { Controller, Delete, Get, HttpCode, Param, Patch, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { Exchanges } from '../../../api/http/exchanges.js';
import { jsonOfBody } from '../../../api/http/request-body.js';
import type { Team } from '../../../contract/teams.js';
import type { Caller } from '../../../core/access/permissions.js';
import { Settings } from '../../../settings.js';
import { TeamAdministration } from '../team-administration.js';
import { NewTeam, TeamEdit } from '../team-requests.js';

@Controller('api/teams')
export class TeamsController {
  constructor(
    private readonly teams: TeamAdministration,
    private readonly settings: Settings,
  ) {}

  @Post()
  @Allow('manage-teams', 'Makes a team, which alone may write under its url prefixes.')
  @Exchanges({ body: NewTeam, gives: 'Team' })
  async create(@CurrentCaller() caller: Caller, @Req() request: FastifyRequest): Promise<Team> {
    return this.teams.create(caller, await jsonOfBody(request.raw, this.settings));
  }

  @Get()
  @Allow('read-teams', 'Lists the teams.')
  @Exchanges({ gives: ['Team'] })
  list(@CurrentCaller() caller: Caller): Promise<Team[]> {
    return this.teams.list(caller);
  }

  @Get(':name')
  @Allow('read-teams', 'Gives one team.')
  @Exchanges({ gives: 'Team' })
  read(@CurrentCaller() caller: Caller, @Param('name') name: string): Promise<Team> {
    return this.teams.read(caller, name);
  }

  @Patch(':name')
  @Allow('manage-teams', "Changes a team. Each list that is given takes the old one's place.")
  @Exchanges({ body: TeamEdit, gives: 'Team' })
  async edit(
    @CurrentCaller() caller: Caller,
    @Param('name') name: string,
    @Req() request: FastifyRequest,
  ): Promise<Team> {
    return this.teams.edit(caller, name, await jsonOfBody(request.raw, this.settings));
  }

  @Delete(':name')
  @HttpCode(204)
  @Allow('manage-teams', 'Deletes a team. Its artifacts stay.')
  delete(@CurrentCaller() caller: Caller, @Param('name') name: string): Promise<void> {
    return this.teams.delete(caller, name);
  }
}
