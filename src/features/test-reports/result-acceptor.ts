import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/access/permissions.js';
import { Teams } from '../../core/access/teams/teams.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { Database } from '../../core/storage/database.js';
import { sha256 } from '../../fhir/digest.js';
import { NotFound, Refusal } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import type { Resource } from '../../fhir/json.js';
import {
  demandTested,
  ResultRepository,
  TestCases,
  type CaseRun,
  type SuiteRun,
} from '../test-cases/index.js';
import { TestReports } from './test-reports.js';

export interface Acceptance {
  /** By default, every case that fails or expects nothing. */
  names?: readonly string[] | undefined;
  /** The digest of the suite as the caller saw it. */
  digest?: string | undefined;
}

/** Of all that a suite's results follow from. */
export const digestOfRun = ({ cases }: SuiteRun): string =>
  sha256(
    JSON.stringify(
      cases.map(({ name, logicDigest, caseDigest }) => [name, logicDigest, caseDigest]),
    ),
  );

const refusal = (message: string): Refusal =>
  new Refusal('invalid', { code: 'business-rule', message });

function casesToAccept({ artifact, cases }: SuiteRun, names: Acceptance['names']): CaseRun[] {
  if (names === undefined)
    return cases.filter(
      ({ verdict }) => verdict.outcome === 'failed' || verdict.outcome === 'unchecked',
    );
  return [...new Set(names)].map((name) => {
    const found = cases.find((it) => it.name === name);
    if (found === undefined)
      throw new NotFound(`${artifact.url} has no test case named ${quoted(name)}.`);
    if (found.verdict.error === undefined) return found;
    throw refusal(
      `The case ${quoted(name)} is errored, so it has no results to accept. ${found.verdict.error}`,
    );
  });
}

/** One patient's score follows from the counts, so it is not expected beside them. */
function expectationOf(output: Resource | undefined, { name }: CaseRun): Resource {
  if (output === undefined)
    throw refusal(
      `The results of ${quoted(name)} are over 1 MB, and are not kept. Write what it should expect.`,
    );
  return JSON.parse(
    JSON.stringify(output, (key, value: unknown) =>
      output.resourceType === 'MeasureReport' && key === 'measureScore' ? undefined : value,
    ),
  ) as Resource;
}

/** Makes what cases gave on an artifact what they expect. It is an edit of those cases, and is reviewed as one. */
@Injectable()
export class ResultAcceptor {
  constructor(
    private readonly database: Database,
    private readonly reports: TestReports,
    private readonly results: ResultRepository,
    private readonly cases: TestCases,
    private readonly teams: Teams,
  ) {}

  /** Gives the names of the cases. All are changed, or none. */
  async accept(
    caller: Caller,
    artifact: StoredResource,
    { names, digest }: Acceptance,
  ): Promise<string[]> {
    await this.teams.demand(caller, 'edit', [artifact]);
    const run = await this.reports.runOf(caller, demandTested(artifact), { current: true });
    if (digest !== undefined && digest !== digestOfRun(run))
      throw new Refusal('precondition-failed', {
        code: 'conflict',
        message:
          'The logic or a test case has changed since you saw these results. Look at them again.',
      });
    const accepted = casesToAccept(run, names);
    const expectations = (await this.results.detailsOf(accepted)).map(({ output }, index) =>
      expectationOf(output, accepted[index] as CaseRun),
    );
    await this.database.write(async () => {
      for (const [index, { key, digest: seen }] of accepted.entries())
        await this.cases.edit(caller, String(key), { expected: expectations[index] }, seen);
    });
    return accepted.map(({ name }) => name);
  }
}
