import { useState } from 'react';
import { useViewer } from '../../shell/viewer';
import { pageOfReview } from '../address';
import type { Subject } from '../subject';
import type { Member } from './member';

export interface ViewedMarks {
  has: (member: Member) => boolean;
  set: (member: Member, isViewed: boolean) => void;
}

/** The revisions of the members, one on each line. */
const marksAt = (key: string): string[] => localStorage.getItem(key)?.split('\n') ?? [];

/** A mark is on one revision, so an edit takes it off. This browser keeps the marks of each user. */
export function useViewedMarks(subject: Subject): ViewedMarks {
  const key = `canonry-viewed ${useViewer().user ?? ''} ${pageOfReview(subject)}`;
  const [marks, setMarks] = useState(() => marksAt(key));
  return {
    has: ({ after }) => marks.includes(after.revision),
    set({ reference, after }, isViewed) {
      // Another tab may have marked other members.
      const others = marksAt(key).filter((mark) => !mark.startsWith(`${reference}/`));
      const next = isViewed ? [...others, after.revision] : others;
      setMarks(next);
      if (next.length > 0) localStorage.setItem(key, next.join('\n'));
      else localStorage.removeItem(key);
    },
  };
}
