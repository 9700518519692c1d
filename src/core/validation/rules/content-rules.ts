import { PROFILE_RULES } from './profiles/profile-rules.js';
import { RESOURCE_RULES } from './resources/resource-rules.js';
import type { Rule, Rules } from './rule.js';
import { TERMINOLOGY_RULES } from './terminology/terminology-rules.js';

const byType = new Map<string, Rule[]>();
for (const [type, rule] of [...TERMINOLOGY_RULES, ...PROFILE_RULES, ...RESOURCE_RULES]) {
  byType.set(type, [...(byType.get(type) ?? []), rule]);
}

export const CONTENT_RULES: Rules = byType;
