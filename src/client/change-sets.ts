import type {
  ChangeSetReport,
  ChangeSetSummary,
  MemberDifference,
  PushReport,
} from '../contract/change-sets.js';
import type { ChangeSetComment, Comment } from '../contract/comments.js';
import type { FhirRelease } from '../fhir/release.js';
import { type Connection, type OnProgress, type Sending, pathStep } from './connection.js';
import { CanonryError } from './errors.js';
import type { NewComment, Release, ReleaseDetails, Review, Submission, Verdict } from './review.js';
import { sendingOf, type Upload } from './upload.js';

const PATH = '/api/change-sets';

const PACKAGE_OF_GUIDE = `query ($fhir: FhirRelease, $guide: String!) {
  resolve(fhir: $fhir, canonical: $guide) { guidePackage { name version } }
}`;

export interface ChangeSetDetails {
  title?: string | undefined;
  description?: string | undefined;
  /** The starts of urls that are kept elsewhere. */
  externals?: string[] | undefined;
}

export interface PushOptions extends ChangeSetDetails {
  base?: string | undefined;
  /** For the guide, and for each changed artifact whose own is taken. */
  version?: string | undefined;
  /** The change set to update. The default is the guide's open one. */
  change?: number | string | undefined;
  dryRun?: boolean | undefined;
  /** The default is the guide's own. */
  fhir?: FhirRelease | undefined;
  onProgress?: OnProgress | undefined;
}

export class ChangeSets {
  constructor(private readonly connection: Connection) {}

  /** Newest first. */
  list(
    query: { status?: string | undefined; count?: number; before?: number } = {},
  ): Promise<ChangeSetSummary[]> {
    return this.connection.json('GET', PATH, { query });
  }

  /** Each member is a draft's `URL|VERSION` or `TYPE/ID`. */
  open(
    details: ChangeSetDetails & { title: string; members?: string[] },
  ): Promise<ChangeSetSummary> {
    return this.connection.json('POST', PATH, { json: { ...details, fhir: this.connection.fhir } });
  }

  /** Takes a guide's files into a change set, as drafts: all of them, or none. */
  push(
    files: Upload,
    { onProgress, externals, ...options }: PushOptions = {},
  ): Promise<PushReport> {
    const query = { ...options, external: externals };
    return this.connection.report(
      'POST',
      `${PATH}/push`,
      { ...sendingOf(files), query },
      onProgress,
    );
  }
}

export class ChangeSet implements Review {
  constructor(
    private readonly connection: Connection,
    readonly id: number,
  ) {}

  status(): Promise<ChangeSetReport> {
    return this.call('GET', '');
  }

  /** Of every member that is not vendored, or of the one that is named. */
  differences(member?: string): Promise<MemberDifference[]> {
    return this.call('GET', '/diff', { query: { member } });
  }

  edit(details: ChangeSetDetails): Promise<ChangeSetSummary> {
    return this.call('PATCH', '', { json: details });
  }

  add(members: string[]): Promise<ChangeSetSummary> {
    return this.call('POST', '/members', { json: { members } });
  }

  /** The draft stays. */
  remove(member: string): Promise<ChangeSetSummary> {
    return this.call('DELETE', '/members', { query: { member } });
  }

  /** Ends it without a release. */
  close(query: { deleteDrafts?: boolean | undefined } = {}): Promise<ChangeSetSummary> {
    return this.call('DELETE', '', { query });
  }

  submit({ text, reviewers }: Submission = {}): Promise<ChangeSetReport> {
    return this.call('POST', '/submit', { json: { text, reviewers } });
  }

  approve({ text, digest }: Verdict = {}): Promise<ChangeSetReport> {
    return this.call('POST', '/approve', { json: { text, digest } });
  }

  requestChanges({ text, digest }: Verdict): Promise<ChangeSetReport> {
    return this.call('POST', '/request-changes', { json: { text, digest } });
  }

  waive(json: {
    rule: string;
    reason: string;
    member?: string | undefined;
  }): Promise<ChangeSetReport> {
    return this.call('POST', '/waivers', { json });
  }

  withdrawWaiver(id: string): Promise<ChangeSetReport> {
    return this.call('DELETE', `/waivers/${pathStep(id)}`);
  }

  async release({ version, label }: ReleaseDetails = {}): Promise<Release<ChangeSetReport>> {
    if (version !== undefined)
      throw new CanonryError(
        'Each member of a change set is released as its own version. Give no version.',
      );
    const report = await this.call<ChangeSetReport>('POST', '/release', {
      json: { releaseLabel: label },
    });
    // The release has happened, and must not be reported as failed for want of this detail.
    return { report, package: await this.packageOf(report).catch(() => null) };
  }

  comments(): Promise<ChangeSetComment[]> {
    return this.call('GET', '/comments');
  }

  comment(comment: NewComment): Promise<Comment> {
    return this.call('POST', '/comments', { json: comment });
  }

  setResolved(commentId: string, resolved: boolean): Promise<Comment> {
    return this.call('POST', `/comments/${pathStep(commentId)}/resolve`, {
      json: { reopen: !resolved },
    });
  }

  private call<Result>(method: string, path: string, sending?: Sending): Promise<Result> {
    return this.connection.json(method, `${PATH}/${pathStep(this.id)}${path}`, sending);
  }

  private async packageOf({ guide, members, fhir }: ChangeSetReport): Promise<string | null> {
    if (!members.some(({ canonical }) => canonical === guide)) return null;
    const { resolve } = await this.connection.graphql<{
      resolve: { guidePackage: { name: string; version: string } | null };
    }>(PACKAGE_OF_GUIDE, { guide, fhir: fhir.toUpperCase() });
    return resolve.guidePackage && `${resolve.guidePackage.name}@${resolve.guidePackage.version}`;
  }
}
