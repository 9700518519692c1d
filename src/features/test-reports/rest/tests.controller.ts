import { Controller, Get, HttpCode, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { Exchanges } from '../../../api/http/exchanges.js';
import { bodyOf, queryOf } from '../../../api/http/plain-request.js';
import { replyWithProgress } from '../../../api/http/progress-stream.js';
import { type WorkProgress, NDJSON } from '../../../contract/progress.js';
import type { AcceptedResults } from '../../../contract/test-results.js';
import { demand, type Caller } from '../../../core/access/permissions.js';
import { CanonicalResolver } from '../../../core/artifacts/canonical-resolver.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import { BadParameter } from '../../../fhir/errors.js';
import { FHIR_RELEASES } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import { isUnderWay, ReviewSubjects, type ReviewSubject } from '../../review/index.js';
import { demandTested, type RunProgress } from '../../test-cases/index.js';
import { Impacts } from '../impact/impacts.js';
import { ResultAcceptor } from '../result-acceptor.js';
import { TestReports } from '../test-reports.js';

const NAMES_A_SUBJECT = 'Takes changeSet, or canonical and fhir';

const artifactFields = { canonical: z.string(), fhir: z.enum(FHIR_RELEASES).default('r4') };
const SubjectQuery = z.strictObject({
  ...artifactFields,
  canonical: z.string().optional(),
  changeSet: z.string().optional(),
});
const ResultsQuery = SubjectQuery.extend({
  current: z.stringbool().optional(),
  retry: z.stringbool().optional(),
});
const AcceptanceBody = z.strictObject({
  ...artifactFields,
  names: z.array(z.string()).optional(),
  digest: z.string().optional(),
});

const asStep = (onProgress: (progress: WorkProgress) => void) => (progress: RunProgress) =>
  onProgress({ step: 'Running test cases', ...progress });

/** With `Accept: application/x-ndjson`, a run tells of its progress. */
@Controller('api/tests')
export class TestsController {
  constructor(
    private readonly subjects: ReviewSubjects,
    private readonly resolver: CanonicalResolver,
    private readonly reports: TestReports,
    private readonly impacts: Impacts,
    private readonly acceptor: ResultAcceptor,
    private readonly settings: Settings,
  ) {}

  @Get('results')
  @Allow(
    'read-tests',
    `Gives the results of test cases, and runs those that have none yet. ${NAMES_A_SUBJECT}; current and retry.`,
  )
  @Exchanges({ query: ResultsQuery, gives: 'TestReport', givesMedia: NDJSON })
  async results(
    @CurrentCaller() caller: Caller,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { current, retry, ...query } = queryOf(request, ResultsQuery);
    // Nothing else lets a caller have the same work done twice.
    if (retry) demand(caller, 'edit');
    const subject = await this.subjectOf(caller, query);
    if (!(subject instanceof ChangeSet) && !isUnderWay(subject)) demandTested(subject);
    await replyWithProgress(reply, (onProgress) =>
      this.reports.report(caller, subject, { current, retry, onProgress: asStep(onProgress) }),
    );
  }

  @Get('impact')
  @Allow(
    'read-tests',
    `Gives the cases whose results a draft or a change set changes. ${NAMES_A_SUBJECT}.`,
  )
  @Exchanges({ query: SubjectQuery, gives: 'ImpactReport', givesMedia: NDJSON })
  async impact(
    @CurrentCaller() caller: Caller,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const subject = await this.subjectOf(caller, queryOf(request, SubjectQuery));
    await replyWithProgress(reply, (onProgress) =>
      this.impacts.report(caller, subject, { onProgress: asStep(onProgress) }),
    );
  }

  @Post('accept')
  @HttpCode(200)
  @Allow(
    'edit',
    'Makes the results of cases what they expect, from {"canonical", "fhir"?, "names"?, "digest"?}.',
  )
  @Exchanges({ body: AcceptanceBody, gives: 'AcceptedResults' })
  async accept(
    @CurrentCaller() caller: Caller,
    @Req() request: FastifyRequest,
  ): Promise<AcceptedResults> {
    const { canonical, fhir, ...acceptance } = await bodyOf(request, AcceptanceBody, this.settings);
    const { artifact } = await this.resolver.resolve(caller, fhir, canonical);
    return { accepted: await this.acceptor.accept(caller, artifact, acceptance) };
  }

  private async subjectOf(
    caller: Caller,
    { changeSet, canonical, fhir }: z.infer<typeof SubjectQuery>,
  ): Promise<ReviewSubject> {
    if (changeSet !== undefined && canonical === undefined)
      return this.subjects.changeSet(caller, changeSet);
    if (changeSet === undefined && canonical !== undefined)
      return (await this.resolver.resolve(caller, fhir, canonical)).artifact;
    throw new BadParameter('Give either changeSet or canonical.');
  }
}
