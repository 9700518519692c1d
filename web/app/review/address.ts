import { pageOf } from '../api/artifact';
import { pageOfChangeSet } from '../change-sets/address';
import { isChangeSet, type Subject } from './subject';

export const pageOfReview = (subject: Subject): string =>
  isChangeSet(subject) ? pageOfChangeSet(subject.changeSetId) : pageOf(subject, 'review');

export const anchorOfThread = (id: string): string => `thread-${id}`;
