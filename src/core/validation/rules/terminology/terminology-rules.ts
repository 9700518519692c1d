import type { RuleList } from '../rule.js';
import { checkCanonicalTarget } from './canonical-targets.js';
import { checkCodeSystem } from './code-system.js';
import { checkCodeGrammar, checkCoding, checkExtensibleBinding } from './codings.js';
import { checkConceptMap } from './concept-map.js';
import { checkFilterExpression } from './filter-expression.js';
import { checkComposeRule } from './value-set.js';

const WITH_A_SYSTEM = ['Coding', 'Quantity', 'Age', 'Count', 'Distance', 'Duration'];
const CODED = ['code', 'Coding', 'CodeableConcept', 'CodeableReference'];

export const TERMINOLOGY_RULES: RuleList = [
  ...WITH_A_SYSTEM.map((type) => [type, checkCoding] as const),
  ...CODED.map((type) => [type, checkExtensibleBinding] as const),
  ['code', checkCodeGrammar],
  ['ValueSet.compose.include', checkComposeRule],
  ['ValueSet.compose.include.filter', checkFilterExpression],
  ['canonical', checkCanonicalTarget],
  ['CodeSystem', checkCodeSystem],
  ['ConceptMap', checkConceptMap],
];
