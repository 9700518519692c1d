import type { RuleList } from '../rule.js';

export const PROFILE_RULES: RuleList = [];
