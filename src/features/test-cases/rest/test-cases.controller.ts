import { Controller, Delete, Get, HttpCode, Param, Patch, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { Exchanges } from '../../../api/http/exchanges.js';
import { queryOf } from '../../../api/http/plain-request.js';
import { jsonOfBody } from '../../../api/http/request-body.js';
import type { TestCaseSummary } from '../../../contract/test-cases.js';
import type { Caller } from '../../../core/access/permissions.js';
import { FHIR_RELEASES } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import { CaseEdit, NewCase } from '../forms/case-edit.js';
import { TestCases, type TestCase } from '../test-cases.js';

const ListQuery = z.strictObject({ url: z.string(), fhir: z.enum(FHIR_RELEASES).default('r4') });
const FIELDS = '"description", "data", "parameters", "period", "evaluatedAt", "expected"';

@Controller('api/test-cases')
export class TestCasesController {
  constructor(
    private readonly cases: TestCases,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Allow(
    'read-tests',
    'Lists the test cases of a Library or a Measure, without their data. Takes url and fhir.',
  )
  @Exchanges({ query: ListQuery, gives: ['TestCaseSummary'] })
  list(
    @CurrentCaller() caller: Caller,
    @Req() request: FastifyRequest,
  ): Promise<TestCaseSummary[]> {
    const { fhir, url } = queryOf(request, ListQuery);
    return this.cases.list(caller, fhir, url);
  }

  @Post()
  @Allow('edit', `Creates a test case from {"url", "name", "fhir"?} and any of {${FIELDS}}.`)
  @Exchanges({ body: NewCase, gives: 'TestCase' })
  async create(@CurrentCaller() caller: Caller, @Req() request: FastifyRequest): Promise<TestCase> {
    return this.cases.create(caller, await jsonOfBody(request.raw, this.settings));
  }

  @Get(':id')
  @Allow('read-tests', 'Gives a test case with its data and what it expects.')
  @Exchanges({ gives: 'TestCase' })
  read(@CurrentCaller() caller: Caller, @Param('id') id: string): Promise<TestCase> {
    return this.cases.read(caller, id);
  }

  @Patch(':id')
  @Allow('edit', `Changes any of {${FIELDS}}. Null clears one. If-Match takes the digest.`)
  @Exchanges({ body: CaseEdit, gives: 'TestCase' })
  async edit(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<TestCase> {
    return this.cases.edit(
      caller,
      id,
      await jsonOfBody(request.raw, this.settings),
      request.headers['if-match'],
    );
  }

  @Delete(':id')
  @HttpCode(204)
  @Allow('edit', 'Removes a test case. A release that has locked it keeps it.')
  remove(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
  ): Promise<void> {
    return this.cases.remove(caller, id, request.headers['if-match']);
  }
}
