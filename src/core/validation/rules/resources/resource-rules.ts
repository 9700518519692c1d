import type { RuleList } from '../rule.js';
import { checkEntryReferences } from './bundle/entry-references.js';
import { checkFullUrls } from './bundle/full-urls.js';
import { checkLinks } from './bundle/links.js';
import { checkSearchset } from './bundle/searchset.js';
import { checkCapabilityStatement } from './capabilities/capability-statement.js';
import { checkImplementationGuide } from './capabilities/implementation-guide.js';
import { checkOperationDefinition } from './capabilities/operation-definition.js';
import { checkOperationProfiles } from './capabilities/operation-profiles.js';
import { checkSearchParameter } from './capabilities/search-parameter.js';
import { checkExpression } from './elements/expression.js';
import { checkId } from './elements/ids.js';
import { checkNarrative } from './elements/narrative.js';
import { checkReference } from './elements/reference.js';
import { checkCanonical, checkIdentifier, checkUri } from './elements/uris.js';
import { checkStructureMap } from './maps/structure-map.js';
import { checkDerivation } from './questionnaire/derivation.js';
import { checkQuestionnaire } from './questionnaire/questionnaire.js';
import { checkResponse } from './questionnaire/response.js';

export const RESOURCE_RULES: RuleList = [
  ['Questionnaire', checkQuestionnaire],
  ['Questionnaire', checkDerivation],
  ['QuestionnaireResponse', checkResponse],
  ['SearchParameter', checkSearchParameter],
  ['OperationDefinition', checkOperationDefinition],
  ['OperationDefinition', checkOperationProfiles],
  ['CapabilityStatement', checkCapabilityStatement],
  ['ImplementationGuide', checkImplementationGuide],
  ['StructureMap', checkStructureMap],
  ['Bundle', checkFullUrls],
  ['Bundle', checkLinks],
  ['Bundle', checkSearchset],
  ['Bundle', checkEntryReferences],
  ['Reference', checkReference],
  ['Identifier', checkIdentifier],
  ['Expression', checkExpression],
  ['uri', checkUri],
  ['url', checkUri],
  ['canonical', checkUri],
  ['canonical', checkCanonical],
  ['string', checkId],
  ['id', checkId],
  ['xhtml', checkNarrative],
];
