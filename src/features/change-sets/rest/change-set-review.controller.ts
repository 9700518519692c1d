import { Controller, Delete, Get, HttpCode, Param, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { Exchanges } from '../../../api/http/exchanges.js';
import { bodyOf } from '../../../api/http/plain-request.js';
import type { Caller } from '../../../core/access/permissions.js';
import { Settings } from '../../../settings.js';
import { Comments, Reviews, ReviewSubjects, Waivers } from '../../review/index.js';
import { ChangeSetReleaser } from '../change-set-releaser.js';
import type { ChangeSetReport } from '../../../contract/change-sets.js';
import type { ChangeSetComment, Comment } from '../../../contract/comments.js';
import { ChangeSetReports } from '../change-set-reports.js';
import {
  ApprovalBody,
  ChangeRequestBody,
  NewChangeSetComment,
  NewWaiver,
  ReleaseBody,
  ResolutionBody,
  SubmissionBody,
} from './request-bodies.js';

/** Each step answers with the change set as it then is. */
@Controller('api/change-sets/:id')
export class ChangeSetReviewController {
  constructor(
    private readonly subjects: ReviewSubjects,
    private readonly reviews: Reviews,
    private readonly comments: Comments,
    private readonly waivers: Waivers,
    private readonly releaser: ChangeSetReleaser,
    private readonly reports: ChangeSetReports,
    private readonly settings: Settings,
  ) {}

  @Post('submit')
  @HttpCode(200)
  @Allow('submit', 'Asks for the review of a change set, with {"text"?, "reviewers"?}.')
  @Exchanges({ body: SubmissionBody, gives: 'ChangeSetReport' })
  async submit(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetReport> {
    const { text, reviewers } = await bodyOf(request, SubmissionBody, this.settings);
    await this.reviews.submit(caller, { changeSet: id }, text, reviewers);
    return this.reports.report(caller, id);
  }

  @Post('approve')
  @HttpCode(200)
  @Allow('approve', 'Approves a change set as it stands, with {"text"?, "digest"?}.')
  @Exchanges({ body: ApprovalBody, gives: 'ChangeSetReport' })
  async approve(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetReport> {
    await this.reviews.approve(
      caller,
      { changeSet: id },
      await bodyOf(request, ApprovalBody, this.settings),
    );
    return this.reports.report(caller, id);
  }

  @Post('request-changes')
  @HttpCode(200)
  @Allow('approve', 'Holds a change set back, with {"text", "digest"?}.')
  @Exchanges({ body: ChangeRequestBody, gives: 'ChangeSetReport' })
  async requestChanges(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetReport> {
    await this.reviews.requestChanges(
      caller,
      { changeSet: id },
      await bodyOf(request, ChangeRequestBody, this.settings),
    );
    return this.reports.report(caller, id);
  }

  @Post('release')
  @HttpCode(200)
  @Allow(
    'release',
    'Releases and locks every member or none, with {"releaseDate"?, "releaseLabel"?}.',
  )
  @Exchanges({ body: ReleaseBody, gives: 'ChangeSetReport' })
  async release(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetReport> {
    const { warnings } = await this.releaser.release(
      caller,
      id,
      await bodyOf(request, ReleaseBody, this.settings),
    );
    return { ...(await this.reports.report(caller, id)), warnings };
  }

  @Post('waivers')
  @Allow('waive', 'Waives a rule from {"rule", "reason", "member"?}.')
  @Exchanges({ body: NewWaiver, gives: 'ChangeSetReport' })
  async waive(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<ChangeSetReport> {
    await this.waivers.grant(caller, id, await bodyOf(request, NewWaiver, this.settings));
    return this.reports.report(caller, id);
  }

  @Delete('waivers/:waiver')
  @Allow('waive', 'Withdraws a waiver.')
  @Exchanges({ gives: 'ChangeSetReport' })
  async withdrawWaiver(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Param('waiver') waiver: string,
  ): Promise<ChangeSetReport> {
    await this.waivers.withdraw(caller, id, waiver);
    return this.reports.report(caller, id);
  }

  @Get('comments')
  @Allow('read-reviews', 'Lists the comments on a change set, and then those on its members.')
  @Exchanges({ gives: ['ChangeSetComment'] })
  async conversation(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
  ): Promise<ChangeSetComment[]> {
    return this.comments.listInChangeSet(await this.subjects.changeSet(caller, id));
  }

  @Post('comments')
  @Allow(
    'comment',
    'Adds a comment from {"text", "type"?, "replyTo"?}. One of the type review opens a thread.',
  )
  @Exchanges({ body: NewChangeSetComment, gives: 'Comment' })
  async comment(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<Comment> {
    return this.comments.add(
      caller,
      { changeSet: id },
      await bodyOf(request, NewChangeSetComment, this.settings),
    );
  }

  @Post('comments/:comment/resolve')
  @HttpCode(200)
  @Allow('comment', 'Resolves a thread, or with {"reopen": true} opens it again.')
  @Exchanges({ body: ResolutionBody, gives: 'Comment' })
  async resolve(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Param('comment') comment: string,
    @Req() request: FastifyRequest,
  ): Promise<Comment> {
    const { reopen } = await bodyOf(request, ResolutionBody, this.settings);
    return this.comments.setResolved(caller, { changeSet: id }, comment, !reopen);
  }

  @Delete('comments/:comment')
  @Allow('comment', 'Withdraws a comment.')
  @Exchanges({ gives: 'Comment' })
  withdrawComment(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Param('comment') comment: string,
  ): Promise<Comment> {
    return this.comments.withdraw(caller, { changeSet: id }, comment);
  }
}
