import { inWords } from './format-text';

const TONES = {
  good: ['active', 'released', 'approved', 'pass', 'passed', 'added', 'resolved', 'delivered'],
  bad: ['error', 'fail', 'missing', 'removed', 'changes-requested', 'failed', 'expired'],
  warn: ['draft', 'warning', 'pending', 'outdated', 'experimental', 'errored'],
  info: ['in-review', 'information', 'changed', 'latest', 'open', 'built-in'],
};

export function Badge({ of }: { of: string }) {
  const [tone = ''] = Object.entries(TONES).find(([, codes]) => codes.includes(of)) ?? [];
  return <span className={`badge ${tone}`}>{inWords(of)}</span>;
}
