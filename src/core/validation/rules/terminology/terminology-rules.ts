import type { RuleList } from '../rule.js';

export const TERMINOLOGY_RULES: RuleList = [];
