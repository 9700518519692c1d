import { inWords } from './format-text';

const TONES = {
  good: [
    'active',
    'released',
    'approved',
    'pass',
    'passed',
    'added',
    'resolved',
    'delivered',
    'current',
  ],
  bad: ['error', 'fail', 'missing', 'removed', 'changes-requested', 'failed', 'expired'],
  warn: ['draft', 'warning', 'pending', 'outdated', 'experimental', 'errored', 'spare'],
  info: ['in-review', 'information', 'changed', 'latest', 'open', 'built-in'],
};

export const toneOf = (code: string): string =>
  Object.entries(TONES).find(([, codes]) => codes.includes(code))?.[0] ?? '';

export const Badge = ({ of }: { of: string }) => (
  <span className={`badge ${toneOf(of)}`}>{inWords(of)}</span>
);
