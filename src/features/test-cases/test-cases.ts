import { Injectable } from '@nestjs/common';
import type { TestCase as CaseWithContent, TestCaseSummary } from '../../contract/test-cases.js';
import { labelOf } from '../../fhir/release.js';
import { demand, type Caller } from '../../core/access/permissions.js';
import { parseRequest } from '../../core/access/request-schema.js';
import { VersionLines } from '../../core/artifacts/version-lines.js';
import type { TestCaseContent } from '../../core/evaluation/test-case.js';
import { Database } from '../../core/storage/database.js';
import { NotFound, Refusal } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import type { Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { CaseWriter } from './case-writer.js';
import { CaseEdit, editedCase, NewCase } from './forms/case-edit.js';
import { type TestedType } from './forms/case-resources.js';
import { CaseRepository } from './storage/case.repository.js';
import { isPresent, isTested, type StoredCase } from './test-case.js';

export type TestCase = CaseWithContent<Resource>;

const headOf = ({ key, fhir, url, name, digest, file, updatedAt }: StoredCase) => ({
  id: String(key),
  ...{ fhir, url, name, digest, file, updatedAt },
});

/** Lists, creates, edits and removes the cases of a url, for both APIs. */
@Injectable()
export class TestCases {
  constructor(
    private readonly database: Database,
    private readonly repository: CaseRepository,
    private readonly writer: CaseWriter,
    private readonly lines: VersionLines,
  ) {}

  async list(caller: Caller, fhir: FhirRelease, url: string): Promise<TestCaseSummary[]> {
    demand(caller, 'read-tests');
    const cases = (await this.repository.ofUrls(fhir, [url])).filter(isPresent);
    const descriptions = await this.repository.descriptionsOf(cases);
    return cases.map((it, index) => ({ ...headOf(it), description: descriptions[index] ?? null }));
  }

  async read(caller: Caller, id: string): Promise<TestCase> {
    demand(caller, 'read-tests');
    const row = await this.find(id);
    return { ...headOf(row), ...(await this.contentOf(row)) };
  }

  create(caller: Caller, request: unknown): Promise<TestCase> {
    demand(caller, 'edit');
    const { fhir, url, name, ...edit } = parseRequest(NewCase, request);
    return this.database.write(async () => {
      const content = editedCase({ data: [] }, edit, await this.typeOf(caller, fhir, url), fhir);
      const row = (await this.repository.ofUrls(fhir, [url])).find((it) => it.name === name);
      if (row?.digest)
        throw new Refusal('conflict', {
          code: 'duplicate',
          message: `${url} has a test case named ${quoted(name)}, with the id ${row.key}. Edit that, or choose another name.`,
        });
      return {
        ...headOf(await this.writer.save(caller, row ?? { fhir, url, name }, content)),
        ...content,
      };
    });
  }

  /** With `ifMatch`, it is refused unless that is still the case's digest. */
  edit(caller: Caller, id: string, request: unknown, ifMatch?: string): Promise<TestCase> {
    demand(caller, 'edit');
    const edit = parseRequest(CaseEdit, request);
    return this.database.write(async () => {
      const row = await this.find(id, ifMatch);
      const type = await this.typeOf(caller, row.fhir, row.url);
      const content = editedCase(await this.contentOf(row), edit, type, row.fhir);
      return { ...headOf(await this.writer.save(caller, row, content)), ...content };
    });
  }

  /** A release that has locked it keeps it. */
  remove(caller: Caller, id: string, ifMatch?: string): Promise<void> {
    demand(caller, 'edit');
    return this.database.write(async () =>
      this.writer.remove(caller, await this.find(id, ifMatch)),
    );
  }

  private async find(id: string, ifMatch?: string): Promise<StoredCase> {
    const row = /^\d{1,9}$/.test(id) ? await this.repository.byKey(Number(id)) : undefined;
    if (row === undefined || !isPresent(row))
      throw new NotFound(`There is no test case with the id ${quoted(id)}.`);
    if (ifMatch !== undefined && ifMatch !== '*' && !ifMatch.includes(row.digest))
      throw new Refusal('precondition-failed', {
        code: 'conflict',
        message: `The test case ${quoted(row.name)} has changed since you read it. Read it again.`,
      });
    return row;
  }

  private async contentOf(row: StoredCase): Promise<TestCaseContent> {
    return (await this.repository.contentsOf([row]))[0] as TestCaseContent;
  }

  private async typeOf(caller: Caller, fhir: FhirRelease, url: string): Promise<TestedType> {
    const tested = (await this.lines.get(fhir, url)).versionsFor(caller).find(isTested);
    if (tested !== undefined) return tested.type;
    const advice = url.includes('|')
      ? ' A case belongs to all versions, so leave the version out.'
      : '';
    throw new NotFound(
      `No Library or Measure in FHIR ${labelOf(fhir)} has the url ${url.slice(0, 2048)}.${advice}`,
    );
  }
}
