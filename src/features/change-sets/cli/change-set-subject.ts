import type { Client, Sending } from '../../../api/cli/client.js';
import { CommandFailed } from '../../../api/cli/output.js';
import type { ChangeSetReport, MemberDifference } from '../change-set-report.js';
import type {
  ListedComment,
  NewComment,
  Release,
  ReleaseDetails,
  Subject,
  Verdict,
} from './subject.js';

export const CHANGE_SETS = '/api/change-sets';

const VENDORED = `query ($id: ID!) { changeSet(id: $id) { members(change: "vendored") { type } } }`;

/** A change set on a server, through its REST routes. */
export class ChangeSetSubject implements Subject {
  readonly name: string;
  readonly argument: string;
  readonly page: string;

  constructor(
    private readonly client: Client,
    readonly changeSet: number,
  ) {
    this.name = `change set ${changeSet}`;
    this.argument = String(changeSet);
    this.page = client.urlOf(`/change-sets/${changeSet}`);
  }

  /** `path` is below the change set's own. */
  call<Answer>(
    method: string,
    path: string,
    sending?: { query?: Sending['query']; body?: object },
  ): Promise<Answer> {
    return this.client.json(method, `${CHANGE_SETS}/${this.changeSet}${path}`, sending);
  }

  status(): Promise<ChangeSetReport> {
    return this.call('GET', '');
  }

  async differences(member?: string) {
    const differences = await this.call<MemberDifference[]>('GET', '/diff', { query: { member } });
    if (member !== undefined) return { differences, vendored: 0 };
    const { changeSet } = await this.client.graphql<{ changeSet: { members: unknown[] } }>(
      VENDORED,
      {
        id: this.argument,
      },
    );
    return { differences, vendored: changeSet.members.length };
  }

  submit(text: string | undefined, reviewers: string[] | undefined): Promise<ChangeSetReport> {
    return this.call('POST', '/submit', { body: { text, reviewers } });
  }

  approve(verdict: Verdict): Promise<ChangeSetReport> {
    return this.call('POST', '/approve', { body: verdict });
  }

  requestChanges(verdict: Verdict): Promise<ChangeSetReport> {
    return this.call('POST', '/request-changes', { body: verdict });
  }

  async release({ version, label }: ReleaseDetails): Promise<Release> {
    if (version !== undefined)
      throw new CommandFailed(
        'Each member of a change set is released as its own version. Leave --version out.',
      );
    const report = await this.call<ChangeSetReport>('POST', '/release', {
      body: { releaseLabel: label },
    });
    // The release has happened, and must not be reported as failed for want of this detail.
    return { report, package: await this.packageOf(report).catch(() => null) };
  }

  comments(): Promise<ListedComment[]> {
    return this.call('GET', '/comments');
  }

  comment(comment: NewComment): Promise<ListedComment> {
    return this.call('POST', '/comments', { body: comment });
  }

  setResolved(commentId: string, resolved: boolean): Promise<ListedComment> {
    return this.call('POST', `/comments/${encodeURIComponent(commentId)}/resolve`, {
      body: { reopen: !resolved },
    });
  }

  private async packageOf({ guide, members, fhir }: ChangeSetReport): Promise<string | null> {
    if (guide === null || !members.some(({ canonical }) => canonical === guide)) return null;
    const { packageVersionOf } = await import('../../packaging/export/package-name.js');
    const {
      id,
      packageId = id,
      version,
    } = await this.client.json<{
      id: string;
      packageId?: string;
      version: string;
    }>('GET', `/fhir/${fhir}/$resolve`, {
      query: { canonical: guide, _elements: 'packageId,version' },
    });
    return `${packageId}@${packageVersionOf(version)}`;
  }
}
