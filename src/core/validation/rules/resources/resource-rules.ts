import type { RuleList } from '../rule.js';
import { checkDerivation } from './questionnaire/derivation.js';
import { checkQuestionnaire } from './questionnaire/questionnaire.js';
import { checkResponse } from './questionnaire/response.js';

export const RESOURCE_RULES: RuleList = [
  ['Questionnaire', checkQuestionnaire],
  ['Questionnaire', checkDerivation],
  ['QuestionnaireResponse', checkResponse],
];
