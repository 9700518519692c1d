import { artifactDiff } from '../../../features/comparison/rest/artifact-diff.operation.js';
import { summary } from '../../../features/kinds/evidence/rest/summary.operation.js';
import { compile } from '../../../features/kinds/library/rest/compile.operation.js';
import { content } from '../../../features/kinds/library/rest/content.operation.js';
import { modelInfo } from '../../../features/kinds/library/rest/model-info.operation.js';
import { checkMessage } from '../../../features/kinds/message-definition/rest/check-message.operation.js';
import { run } from '../../../features/kinds/test-script/rest/run.operation.js';
import { clone } from '../../../features/lifecycle/rest/clone.operation.js';
import { draft } from '../../../features/lifecycle/rest/draft.operation.js';
import { release } from '../../../features/lifecycle/rest/release.operation.js';
import { retire } from '../../../features/lifecycle/rest/retire.operation.js';
import { importFiles } from '../../../features/packaging/rest/import.operation.js';
import { packageArtifact } from '../../../features/packaging/rest/package.operation.js';
import { publish } from '../../../features/packaging/rest/publish.operation.js';
import { approve } from '../../../features/review/rest/approve.operation.js';
import { assessments } from '../../../features/review/rest/assessments.operation.js';
import { comment } from '../../../features/review/rest/comment.operation.js';
import { comments } from '../../../features/review/rest/comments.operation.js';
import { requestChanges } from '../../../features/review/rest/request-changes.operation.js';
import { resolveComment } from '../../../features/review/rest/resolve-comment.operation.js';
import { reviewStatus } from '../../../features/review/rest/review-status.operation.js';
import { review } from '../../../features/review/rest/review.operation.js';
import { submitReview } from '../../../features/review/rest/submit-review.operation.js';
import { withdrawComment } from '../../../features/review/rest/withdraw-comment.operation.js';
import type { Operation } from '../operation.js';
import { compareVersions } from './compare-versions.operation.js';
import { currentCanonical } from './current-canonical.operation.js';
import { dataRequirements } from './data-requirements.operation.js';
import { dependencies } from './dependencies.operation.js';
import { lock } from './lock.operation.js';
import { resolve } from './resolve.operation.js';
import { validate } from './validate.operation.js';
import { versions } from './versions.operation.js';

export const OPERATIONS: Operation[] = [
  resolve,
  currentCanonical,
  versions,
  compareVersions,
  content,
  modelInfo,
  compile,
  checkMessage,
  run,
  summary,
  importFiles,
  dependencies,
  lock,
  packageArtifact,
  dataRequirements,
  publish,
  validate,
  comment,
  comments,
  resolveComment,
  withdrawComment,
  submitReview,
  requestChanges,
  review,
  approve,
  reviewStatus,
  release,
  retire,
  draft,
  clone,
  artifactDiff,
  assessments,
];
