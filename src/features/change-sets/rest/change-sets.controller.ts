import { Controller, Delete, Get, HttpCode, Param, Patch, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { Exchanges } from '../../../api/http/exchanges.js';
import { bodyOf, queryOf } from '../../../api/http/plain-request.js';
import type { Caller } from '../../../core/access/permissions.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import { Settings } from '../../../settings.js';
import { ChangeSets } from '../../review/index.js';
import type {
  ChangeSetReport,
  ChangeSetSummary,
  MemberDifference,
} from '../../../contract/change-sets.js';
import { ChangeSetReports } from '../change-set-reports.js';
import { ChangeSetEdit, NewChangeSet, NewMembers } from './request-bodies.js';

const ListQuery = z.strictObject({
  status: z.string().optional(),
  count: z.coerce.number().int().min(0).default(50),
  before: z.coerce.number().int().min(1).max(1e9).optional(),
});
const CloseQuery = z.strictObject({ deleteDrafts: z.stringbool().default(false) });
const MemberQuery = z.strictObject({ member: z.string() });
const DiffQuery = MemberQuery.partial();

@Controller('api/change-sets')
export class ChangeSetsController {
  constructor(
    private readonly changeSets: ChangeSets,
    private readonly reports: ChangeSetReports,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Allow(
    'read-reviews',
    'Lists change sets, newest first. Takes status (open, released or closed), count and before.',
  )
  @Exchanges({ query: ListQuery, gives: ['ChangeSetSummary'] })
  async list(
    @CurrentCaller() caller: Caller,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetSummary[]> {
    const query = queryOf(request, ListQuery);
    const count = Math.min(query.count, this.settings.maxPageSize);
    return this.reports.summariesOf(caller, await this.reports.list(caller, { ...query, count }));
  }

  @Post()
  @Allow(
    'edit',
    'Opens a change set from {"title", "description"?, "members"?, "externals"?, "fhir"?}.',
  )
  @Exchanges({ body: NewChangeSet, gives: 'ChangeSetSummary' })
  async open(
    @CurrentCaller() caller: Caller,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetSummary> {
    const { fhir, ...details } = await bodyOf(request, NewChangeSet, this.settings);
    return this.summaryOf(caller, await this.changeSets.open(caller, fhir, details));
  }

  @Get(':id')
  @Allow('read-reviews', 'Gives a change set with its members, gates, waivers and approvals.')
  @Exchanges({ gives: 'ChangeSetReport' })
  read(@CurrentCaller() caller: Caller, @Param('id') id: string): Promise<ChangeSetReport> {
    return this.reports.report(caller, id);
  }

  @Patch(':id')
  @Allow(
    'edit',
    'Changes any of {"title", "description", "externals"}. Other externals void the approvals.',
  )
  @Exchanges({ body: ChangeSetEdit, gives: 'ChangeSetSummary' })
  async edit(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetSummary> {
    const details = await bodyOf(request, ChangeSetEdit, this.settings);
    return this.summaryOf(caller, await this.changeSets.edit(caller, id, details));
  }

  @Delete(':id')
  @Allow(
    'edit',
    'Closes a change set without a release. Its drafts stay, unless deleteDrafts is true.',
  )
  @Exchanges({ query: CloseQuery, gives: 'ChangeSetSummary' })
  async close(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetSummary> {
    const options = queryOf(request, CloseQuery);
    return this.summaryOf(caller, await this.changeSets.close(caller, id, options));
  }

  @Get(':id/diff')
  @Allow(
    'read-reviews',
    'Gives what people changed in each member, or in the one that member names.',
  )
  @Exchanges({ query: DiffQuery, gives: ['MemberDifference'] })
  diff(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<MemberDifference[]> {
    const { member } = queryOf(request, DiffQuery);
    return this.reports.differences(caller, id, member);
  }

  @Post(':id/members')
  @HttpCode(200)
  @Allow('edit', 'Adds the drafts in {"members"}, each by its canonical or TYPE/ID.')
  @Exchanges({ body: NewMembers, gives: 'ChangeSetSummary' })
  async add(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetSummary> {
    const { members } = await bodyOf(request, NewMembers, this.settings);
    return this.summaryOf(caller, await this.changeSets.add(caller, id, members));
  }

  @Delete(':id/members')
  @Allow('edit', 'Takes out the draft that member names. The draft stays.')
  @Exchanges({ query: MemberQuery, gives: 'ChangeSetSummary' })
  async remove(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetSummary> {
    const { member } = queryOf(request, MemberQuery);
    return this.summaryOf(caller, await this.changeSets.remove(caller, id, member));
  }

  private async summaryOf(caller: Caller, changeSet: ChangeSet): Promise<ChangeSetSummary> {
    return (await this.reports.summariesOf(caller, [changeSet]))[0] as ChangeSetSummary;
  }
}
