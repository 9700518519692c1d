import { describeResource } from '../../../core/artifacts/stored-resource.js';
import type { Dependency } from '../../../core/binding/dependency.js';
import { Refusal } from '../../../fhir/errors.js';
import { counted, quoted } from '../../../fhir/finding.js';
import type { DraftReview } from '../approvals/draft-review.js';
import type { WaiverRow } from '../change-sets/waiver.entity.js';
import { isOpenThread } from '../comments/comment.js';
import { Family } from '../family.js';
import { describeSubject, type ReviewSubject } from '../subject.js';
import { dependencyFlaws, type Holders, type Strictness } from './dependency-flaws.js';
import {
  problemsOf,
  sentencesOf,
  shortNameOf,
  waivableRulesOf,
  type Flaw,
  type Problem,
} from './problems.js';

const PROBLEMS_IN_A_MESSAGE = 100;

export interface Gate {
  name: 'approvals' | 'threads' | 'validity' | 'dependencies' | 'tests';
  met: boolean;
  message: string;
  /** Each thing that keeps it from being met. */
  problems: string[];
  /** The same, grouped by cause. */
  causes: Problem[];
  /** What would keep it from being met, but for a waiver. */
  waived: Problem[];
}

export class GatesUnmet extends Refusal {
  constructor(subject: ReviewSubject, unmet: readonly Gate[]) {
    super(
      'invalid',
      unmet.map(({ name, message }) => ({
        severity: 'error',
        code: 'business-rule',
        rule: `gate-${name}`,
        message: `${describeSubject(subject)} cannot be released. ${message}`,
      })),
    );
  }
}

export function gate(name: Gate['name'], whenMet: string, flaws: readonly Flaw[], lead = ''): Gate {
  const causes = problemsOf(flaws);
  const sentences = causes.flatMap(sentencesOf);
  const hidden = sentences.length - PROBLEMS_IN_A_MESSAGE;
  const told =
    sentences.slice(0, PROBLEMS_IN_A_MESSAGE).join(' ') +
    (hidden > 0 ? ` And ${hidden} more.` : '');
  return {
    name,
    met: causes.length === 0,
    message: causes.length === 0 ? whenMet : lead + told,
    problems: [...new Set(flaws.map(({ text }) => text))],
    causes,
    waived: [],
  };
}

const heldElsewhere = ({ drafts, heldElsewhere: holders }: Family): Flaw[] =>
  drafts.flatMap((draft) => {
    const id = holders.get(draft.key);
    if (id === undefined) return [];
    return {
      rule: 'in-change-set',
      text: `${describeResource(draft)} is a member of change set ${id}, and is not released alone. Release that, or take the draft out of it.`,
      cause: `Some are members of change set ${id}, and are released only with it`,
      name: shortNameOf(draft),
    };
  });

export function approvalsGate({
  family,
  approvals,
  ofOutsiders,
  drifts,
  changeRequests,
  required,
}: DraftReview): Gate {
  const has = `The current content has ${counted(approvals.length, 'approval')} of the ${required} needed.`;
  const voided = [...drifts].flatMap(([{ user }, { moved }]) =>
    moved.map((move) => ({
      rule: 'approvals',
      text: `The approval of ${user} no longer counts: ${move}`,
      cause: `The approval of ${user} no longer counts, since references have moved`,
      name: move.replace(/,.*/s, ''),
    })),
  );
  const names = family.teams.ownersOf(family.places).map(({ name }) => quoted(name));
  const inTeams =
    names.length === 0
      ? ''
      : ` in the ${names.length > 1 ? 'teams' : 'team'} ${names.join(' and ')}`;
  const foreign = ofOutsiders.map(({ user }) => ({
    rule: 'approvals',
    text: `The approval of ${user} does not count, since ${user} is not${inTeams}.`,
  }));
  const wanted = {
    rule: 'approvals',
    text: `${has} A reviewer${inTeams} other than its author and its last editor must approve it.`,
  };
  return gate('approvals', has, [
    ...heldElsewhere(family),
    ...(approvals.length < required ? [wanted, ...voided, ...foreign] : []),
    ...changeRequests.map(({ user, text }) => ({
      rule: 'changes-requested',
      text: `${user} has requested changes: ${quoted(text ?? '')}.`,
    })),
  ]);
}

export function threadsGate({ comments, family }: DraftReview): Gate {
  const open = comments.filter(isOpenThread).map(({ id, text, resourceKey }) => {
    const artifact = family.members.find(({ key }) => key === resourceKey);
    const child = artifact === family.subject ? undefined : artifact;
    return {
      rule: 'open-thread',
      thread: { id, artifact },
      text: `${quoted(text)} (${id})${child ? ` on ${describeResource(child)}` : ''}.`,
    };
  });
  return gate(
    'threads',
    'No review thread is open.',
    open,
    `It has ${counted(open.length, 'open review thread')}: `,
  );
}

export function underWaivers(
  flaws: readonly Flaw[],
  waivers: readonly WaiverRow[],
): Record<'waived' | 'standing', Flaw[]> {
  const isWaived = (flaw: Flaw) =>
    waivers.some(
      ({ rule, resourceKey }) =>
        waivableRulesOf(flaw).includes(rule) &&
        (resourceKey ?? flaw.artifact?.key) === flaw.artifact?.key,
    );
  return { waived: flaws.filter(isWaived), standing: flaws.filter((flaw) => !isWaived(flaw)) };
}

export function validityGate(
  family: Family,
  flaws: readonly Flaw[],
  waivers: readonly WaiverRow[] = [],
): Gate {
  const { waived, standing } = underWaivers(flaws, waivers);
  if (family.drafts.length === 0)
    standing.push({ rule: 'no-members', text: 'It has no members. Add a draft to it.' });
  const whenMet =
    waived.length > 0
      ? 'It has no validation error but those that are waived.'
      : 'It has a url and a version, and no validation error.';
  return { ...gate('validity', whenMet, standing), waived: problemsOf(waived) };
}

export const dependenciesGate = (
  family: Family,
  needed: readonly Dependency[],
  strictness: Strictness,
  holders: Holders = new Map(),
): Gate =>
  gate(
    'dependencies',
    'Every dependency is released, or is released with it.',
    dependencyFlaws(family, needed, strictness, holders),
  );
