import { BadParameter, LimitExceeded } from '../../fhir/errors.js';
import type { Settings } from '../../settings.js';

/** Holds what a person wrote in a review step, with its links, to the limits of a comment. */
export function demandReviewText(
  settings: Settings,
  text: string | undefined,
  links: readonly string[] = [],
): void {
  if (text === undefined) return;
  if (text.trim() === '') throw new BadParameter('The text is empty.');
  const whole = text + links.join('');
  if (Buffer.byteLength(whole) > settings.maxCommentKb * 1024) {
    throw new LimitExceeded('The comment', `${settings.maxCommentKb} KB`, '--max-comment-kb');
  }
  // eslint-disable-next-line no-control-regex -- neither PostgreSQL nor XML could carry them all
  if (/[\0-\x08\x0b\x0c\x0e-\x1f]/.test(whole)) {
    throw new BadParameter(
      'The comment holds a control character other than a tab or a line break.',
    );
  }
}
