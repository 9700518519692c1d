import type { ReactNode } from 'react';
import { useViewer } from '../../shell/viewer';
import { Card } from '../../ui/card';
import { DescriptionList } from '../../ui/description-list';
import { approvalCountOf } from '../approval-count';
import type { Review } from '../review-query';

interface Props {
  review: Review;
  /** What to say if nobody has approved it. */
  nobody: string | false;
  more?: Record<string, ReactNode>;
}

export function PeopleCard({ review, nobody, more }: Props) {
  const { owners } = useViewer();
  return (
    <Card title="People">
      <DescriptionList
        of={{
          'Written by': review.lastEditors.join(', '),
          Asked: review.assignees.join(', '),
          'Approved by': review.approvals.map(({ user }) => user).join(', ') || nobody,
          Progress: owners.length > 0 && approvalCountOf(review),
          ...more,
        }}
      />
    </Card>
  );
}
