import type { ReactNode } from 'react';
import { Card } from '../../ui/card';
import { DescriptionList } from '../../ui/description-list';
import type { Review } from '../review-query';

interface Props {
  review: Review;
  /** What to say if nobody has approved it. */
  nobody: string | false;
  more?: Record<string, ReactNode>;
}

export const PeopleCard = ({ review, nobody, more }: Props) => (
  <Card title="People">
    <DescriptionList
      of={{
        'Written by': review.lastEditors.join(', '),
        Asked: review.assignees.join(', '),
        'Approved by': review.approvals.map(({ user }) => user).join(', ') || nobody,
        ...more,
      }}
    />
  </Card>
);
