import { counted } from '../ui/format-text';

interface Counted {
  approvals: readonly unknown[];
  requiredApprovals: number | null;
}

/** "1 of 2 approvals". It is shown for a team's work, since a team may have a number of its own. */
export function approvalCountOf({ approvals, requiredApprovals }: Counted): string | undefined {
  if (requiredApprovals === null) return undefined;
  if (requiredApprovals === 0) return 'No approval needed';
  return `${approvals.length} of ${counted(requiredApprovals, 'approval')}`;
}
