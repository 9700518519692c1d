import type { Operation } from '../operation.js';
import { approve } from './approve.js';
import { artifactDiff } from './artifact-diff.js';
import { assessments } from './assessments.js';
import { clone } from './clone.js';
import { checkMessage } from './check-message.js';
import { comment } from './comment.js';
import { comments } from './comments.js';
import { compareVersions } from './compare-versions.js';
import { compile } from './compile.js';
import { content } from './content.js';
import { currentCanonical } from './current-canonical.js';
import { dataRequirements } from './data-requirements.js';
import { dependencies } from './dependencies.js';
import { draft } from './draft.js';
import { importFiles } from './import.js';
import { lock } from './lock.js';
import { modelInfo } from './model-info.js';
import { packageArtifact } from './package.js';
import { publish } from './publish.js';
import { release } from './release.js';
import { requestChanges } from './request-changes.js';
import { resolve } from './resolve.js';
import { resolveComment } from './resolve-comment.js';
import { retire } from './retire.js';
import { reviewStatus } from './review-status.js';
import { review } from './review.js';
import { run } from './run.js';
import { submitReview } from './submit-review.js';
import { summary } from './summary.js';
import { validate } from './validate.js';
import { versions } from './versions.js';
import { withdrawComment } from './withdraw-comment.js';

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
