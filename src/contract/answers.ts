import type {
  AuditPage,
  ChainReport,
  Delivery,
  Health,
  NewToken,
  NewWebhook,
  Token,
  Webhook,
} from './administration.js';
import type {
  ChangeSetReport,
  ChangeSetSummary,
  MemberDifference,
  PushReport,
} from './change-sets.js';
import type { ChangeSetComment, Comment } from './comments.js';
import type { GraphqlAnswer } from './graphql.js';
import type { ImpactReport } from './impact.js';
import type {
  CatalogEntry,
  PackageListing,
  PackageVersion,
  PackageVersions,
  PublishedVersion,
} from './registry.js';
import type { PublicKeySet, SigningKey } from './signatures.js';
import type { Team } from './teams.js';
import type { TestCase, TestCaseSummary } from './test-cases.js';
import type { AcceptedResults, TestReport } from './test-results.js';

/** What a route can answer with, by the name of its schema. */
export interface Answers {
  AcceptedResults: AcceptedResults;
  AuditPage: AuditPage;
  CatalogEntry: CatalogEntry;
  ChainReport: ChainReport;
  ChangeSetComment: ChangeSetComment;
  ChangeSetReport: ChangeSetReport;
  ChangeSetSummary: ChangeSetSummary;
  Comment: Comment;
  Delivery: Delivery;
  GraphqlAnswer: GraphqlAnswer;
  Health: Health;
  ImpactReport: ImpactReport;
  MemberDifference: MemberDifference;
  NewToken: NewToken;
  NewWebhook: NewWebhook;
  PackageListing: PackageListing;
  PackageVersion: PackageVersion;
  PackageVersions: PackageVersions;
  PublicKeySet: PublicKeySet;
  PublishedVersion: PublishedVersion;
  PushReport: PushReport;
  SigningKey: SigningKey;
  Team: Team;
  TestCase: TestCase;
  TestCaseSummary: TestCaseSummary;
  TestReport: TestReport;
  Token: Token;
  Webhook: Webhook;
}
