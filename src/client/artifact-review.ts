import { reportOfArtifact, REVIEWED_FIELDS, type ReviewedArtifact } from './artifact-report.js';
import type { Connection } from './connection.js';
import { errorFor } from './errors.js';
import type {
  ListedComment,
  ListedDifference,
  NewComment,
  Release,
  ReleaseDetails,
  Review,
  StatusReport,
  Submission,
  Verdict,
} from './review.js';

const COMMENT_FIELDS = 'id type text user authoredOn replyTo resolved claimed';
const CASE_CHANGES = `cases: caseChanges {
  name description change expectations { what before after } changes { path kind before after lines }
}`;
const DIFFERENCE = `query ($fhir: FhirRelease, $source: String!, $target: String!) {
  writtenDiff(fhir: $fhir, source: $source, target: $target) {
    breakingChanges changes { path kind before after lines }
  }
}`;

/** The arguments of a field, each with its GraphQL type and its value. */
type Arguments = Record<string, [type: string, value: unknown]>;

/** The review of one artifact, with what it owns. */
export class ArtifactReview implements Review {
  constructor(
    private readonly connection: Connection,
    private readonly artifact: { canonical: string; type: string; id: string },
  ) {}

  async status(): Promise<StatusReport> {
    return reportOfArtifact(await this.call('query', 'artifact', REVIEWED_FIELDS));
  }

  async differences(): Promise<ListedDifference[]> {
    const { canonical, type, id } = this.artifact;
    const { previousRelease: previous, cases } = await this.call<{
      previousRelease: { id: string; type: string; canonical: string } | null;
      cases: ListedDifference['cases'];
    }>('query', 'artifact', `previousRelease { id type: resourceType canonical } ${CASE_CHANGES}`);
    const found =
      previous &&
      (await this.connection.graphql<{
        writtenDiff: Pick<ListedDifference, 'changes' | 'breakingChanges'>;
      }>(DIFFERENCE, { source: `${previous.type}/${previous.id}`, target: `${type}/${id}` }));
    const difference: ListedDifference = {
      canonical,
      type,
      change: previous ? 'changed' : 'added',
      previous: previous?.canonical ?? null,
      changes: found?.writtenDiff.changes ?? [],
      breakingChanges: found?.writtenDiff.breakingChanges ?? [],
      cases,
    };
    return [difference];
  }

  submit({ text, reviewers }: Submission = {}): Promise<StatusReport> {
    return this.step('submitReview', {
      text: ['String', text],
      reviewers: ['[String!]', reviewers],
    });
  }

  approve({ text, digest }: Verdict = {}): Promise<StatusReport> {
    return this.step('approve', { text: ['String', text], digest: ['String', digest] });
  }

  requestChanges({ text, digest }: Verdict): Promise<StatusReport> {
    return this.step('requestChanges', { text: ['String!', text], digest: ['String', digest] });
  }

  async release({ version, label }: ReleaseDetails = {}): Promise<Release> {
    const report = await this.step('release', {
      version: ['String', version],
      releaseLabel: ['String', label],
    });
    return { report, package: null };
  }

  async comments(): Promise<ListedComment[]> {
    const { comments } = await this.call<{
      comments: (ListedComment & { replies: ListedComment[] })[];
    }>('query', 'artifact', `comments { ${COMMENT_FIELDS} replies { ${COMMENT_FIELDS} } }`);
    return comments.flatMap(({ replies, ...first }) => [first, ...replies]);
  }

  /** It opens a thread unless told otherwise, since the other types are written into the release. */
  comment({ text, type = 'review', replyTo }: NewComment): Promise<ListedComment> {
    return this.call('mutation', 'comment', COMMENT_FIELDS, {
      text: ['String!', text],
      commentType: ['String', type],
      replyTo: ['ID', replyTo],
    });
  }

  setResolved(commentId: string, resolved: boolean): Promise<ListedComment> {
    return this.call('mutation', 'resolveComment', COMMENT_FIELDS, {
      commentId: ['ID!', commentId],
      reopen: ['Boolean', !resolved],
    });
  }

  private async step(mutation: string, given: Arguments): Promise<StatusReport> {
    return reportOfArtifact(
      await this.call<ReviewedArtifact>('mutation', mutation, REVIEWED_FIELDS, given),
    );
  }

  /** Asks for a field that takes this artifact's address, and the further arguments that are given. */
  private async call<Answer>(
    operation: 'query' | 'mutation',
    field: string,
    selection: string,
    given: Arguments = {},
  ): Promise<Answer> {
    const { type, id } = this.artifact;
    const all = Object.entries<Arguments[string]>({
      type: ['String!', type],
      id: ['ID!', id],
      ...given,
    });
    const declared = all.map(([name, [graphqlType]]) => `$${name}: ${graphqlType}`).join(', ');
    const passed = all.map(([name]) => `${name}: $${name}`).join(', ');
    const { answer } = await this.connection.graphql<{ answer: Answer | null }>(
      `${operation} ($fhir: FhirRelease, ${declared}) { answer: ${field}(fhir: $fhir, ${passed}) { ${selection} } }`,
      Object.fromEntries(all.map(([name, [, value]]) => [name, value])),
    );
    if (answer === null) throw errorFor(410, [], [`${this.artifact.canonical} has been deleted.`]);
    return answer;
  }
}
