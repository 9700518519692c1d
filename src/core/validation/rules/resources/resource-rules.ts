import type { RuleList } from '../rule.js';

export const RESOURCE_RULES: RuleList = [];
