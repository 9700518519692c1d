import type { ImpactReport } from '../contract/impact.js';
import type { TestCase, TestCaseContent, TestCaseSummary } from '../contract/test-cases.js';
import type { AcceptedResults, TestReport } from '../contract/test-results.js';
import { type Connection, type OnProgress, type Query, pathStep } from './connection.js';
import type { ResourceLike } from './resources.js';

/** A change set's id, or the canonical of a Library or a Measure. */
export type Tested = number | string;

export interface RunOptions {
  /** For a release: run its url's present cases, not those that it has locked. */
  current?: boolean | undefined;
  /** Run again the cases that were stopped at a limit. */
  retry?: boolean | undefined;
  onProgress?: OnProgress | undefined;
}

type CaseContent = Omit<TestCaseContent<ResourceLike>, 'faults'>;

/** What is left out stays as it is, and null clears it. */
export type CaseEdit = { [Field in keyof CaseContent]?: CaseContent[Field] | null };

const casePath = (id: string) => `/api/test-cases/${pathStep(id)}`;

/** Test cases and their results. */
export class Tests {
  constructor(private readonly connection: Connection) {}

  /** Runs the cases that have no result yet, and gives the results of all. */
  run(tested: Tested, { onProgress, current, retry }: RunOptions = {}): Promise<TestReport> {
    const query = { ...this.queryFor(tested), current, retry };
    return this.connection.report('GET', '/api/tests/results', { query }, onProgress);
  }

  /** Which cases get other results than from the last release. */
  impact(
    tested: Tested,
    { onProgress }: Pick<RunOptions, 'onProgress'> = {},
  ): Promise<ImpactReport> {
    const query = this.queryFor(tested);
    return this.connection.report('GET', '/api/tests/impact', { query }, onProgress);
  }

  /** Makes the present results what the cases expect. */
  accept(
    canonical: string,
    options: { names?: string[]; digest?: string } = {},
  ): Promise<AcceptedResults> {
    const json = { ...options, ...this.queryFor(canonical) };
    return this.connection.json('POST', '/api/tests/accept', { json });
  }

  cases(url: string): Promise<TestCaseSummary[]> {
    const query = { url, fhir: this.connection.fhir };
    return this.connection.json('GET', '/api/test-cases', { query });
  }

  readCase(id: string): Promise<TestCase> {
    return this.connection.json('GET', casePath(id));
  }

  createCase(url: string, name: string, content: Partial<CaseContent>): Promise<TestCase> {
    const json = { ...content, url, name, fhir: this.connection.fhir };
    return this.connection.json('POST', '/api/test-cases', { json });
  }

  /** With the case's `digest`, it is refused if the case has changed since. */
  editCase(id: string, edit: CaseEdit, digest?: string): Promise<TestCase> {
    const headers = digest === undefined ? undefined : { 'if-match': digest };
    return this.connection.json('PATCH', casePath(id), { json: edit, headers });
  }

  async removeCase(id: string): Promise<void> {
    await this.connection.send('DELETE', casePath(id));
  }

  private queryFor(tested: Tested): Query {
    return typeof tested === 'number'
      ? { changeSet: tested }
      : { canonical: tested, fhir: this.connection.fhir };
  }
}
