import { Injectable } from '@nestjs/common';
import { AuditLog } from '../../core/access/audit-log.js';
import { isSameUser, systemUser, type SignedIn } from '../../core/access/permissions.js';
import { auditSubjectOf, type DraftReview } from '../review/index.js';

export interface CheckedApproval {
  user: string;
  at: string;
  byNewToken?: true | undefined;
}

/** A draft can be approved without having been submitted. Its last edit then counts. */
const reviewBeganAt = ({ submittedAt, family }: DraftReview): string =>
  submittedAt ??
  family.drafts.reduce((last, it) => (it.lastUpdated > last ? it.lastUpdated : last), '');

/** An admin can make a token in any name, and so approve their own release. The log shows when that may be so. */
@Injectable()
export class NewTokenApprovals {
  constructor(private readonly audit: AuditLog) {}

  /** Gives all the approvals. Call it in the releasing transaction. */
  async flag(releaser: SignedIn, review: DraftReview): Promise<CheckedApproval[]> {
    const since = reviewBeganAt(review);
    const creationOf = async (id: string | undefined) => {
      if (id === undefined) return undefined;
      const [entry] = await this.audit.list(
        systemUser('release'),
        { action: 'create-token', id },
        1,
      );
      return entry !== undefined && entry.at >= since ? entry : undefined;
    };
    // An admin may have made the releasing token for the purpose too.
    const releasers = [releaser.user, (await creationOf(releaser.tokenId))?.user ?? releaser.user];

    const checked: CheckedApproval[] = [];
    for (const { user, at, credentials } of review.approvals) {
      const creation = await creationOf(credentials?.tokenId);
      const isFlagged =
        creation !== undefined && releasers.some((it) => isSameUser(it, creation.user));
      checked.push({ user, at, byNewToken: isFlagged || undefined });
      if (!isFlagged) continue;
      const moment = review.submittedAt === undefined ? 'last edited' : 'submitted';
      const detail = `${user} approved with a token that ${creation.user} made at ${creation.at}, after the draft was ${moment}`;
      await this.audit.record(
        releaser.user,
        'flag-approval',
        auditSubjectOf(review.family.subject),
        detail,
      );
    }
    return checked;
  }
}
