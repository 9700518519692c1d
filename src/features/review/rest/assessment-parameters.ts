import { answerParameter } from '../../../api/rest/operations/standard-answer.js';
import type { Call } from '../../../api/rest/route.js';
import type { InputOf } from '../../../api/shapes/parameters.js';
import type { Assessment } from '../approvals/reviews.js';
import { COMMENT_TYPES } from '../comments/comment.js';

export const DIGEST_PARAMETER = {
  type: 'string',
  documentation:
    'From $review-status. With its digest, the step is refused if the draft or a child has changed. With its approvalDigest, also if a comment or a dependency has.',
} as const;

/** How CRMI attaches a comment to a review step. */
export const ASSESSMENT_PARAMETERS = {
  artifactAssessmentType: {
    type: 'code',
    choices: COMMENT_TYPES,
    documentation: 'With it, the summary becomes a comment of this type.',
  },
  artifactAssessmentSummary: { type: 'string', documentation: 'A note, kept with the step.' },
  artifactAssessmentTarget: {
    type: 'canonical',
    documentation: 'The canonical that is meant. If it is not this artifact, the step is refused.',
  },
  artifactAssessmentRelatedArtifact: {
    type: 'uri',
    documentation: 'Something that supports the comment.',
  },
  artifactAssessmentAuthor: {
    type: 'Reference',
    documentation:
      "Whom the step is taken for. It is recorded beside the token's user, who stays its author.",
  },
  digest: DIGEST_PARAMETER,
  answer: answerParameter('a Bundle of the drafts and the assessment, which is a Basic before R5.'),
} as const;

export function assessmentIn(
  { headers, input }: Call & { input: InputOf<typeof ASSESSMENT_PARAMETERS> },
  date: string | undefined,
): Assessment {
  const {
    artifactAssessmentType: type,
    artifactAssessmentSummary: text,
    artifactAssessmentRelatedArtifact: reference,
  } = input;
  const comment =
    type === undefined || text === undefined
      ? undefined
      : { type, text, references: reference === undefined ? [] : [reference] };
  return {
    ifMatch: headers['if-match'],
    digest: input.digest,
    date,
    author: input.artifactAssessmentAuthor,
    text,
    about: input.artifactAssessmentTarget,
    comment,
  };
}
