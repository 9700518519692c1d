import type { RuleList } from '../rule.js';
import { checkExtensionDefinition } from './extension-definition.js';
import { checkExtensionUse } from './extension-use.js';
import { checkStructureDefinition } from './structure-definition.js';
import { checkVitalSign } from './vital-signs.js';

export const PROFILE_RULES: RuleList = [
  ['StructureDefinition', checkStructureDefinition],
  ['StructureDefinition', checkExtensionDefinition],
  ['Extension', checkExtensionUse],
  ['Observation', checkVitalSign],
];
