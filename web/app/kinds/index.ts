import { codeSystem } from './code-system';
import { evidence } from './evidence';
import { implementationGuide } from './implementation-guide';
import type { Kind } from './kind';
import { library } from './library';
import { measure } from './measure';
import { messageDefinition } from './message-definition';
import { planDefinition } from './plan-definition';
import { testScript } from './test-script';
import { valueSet } from './value-set';

export const KINDS: Kind[] = [
  // One line for each kind. Any other resource type gets only the generic pages.
  codeSystem,
  evidence,
  implementationGuide,
  library,
  measure,
  messageDefinition,
  planDefinition,
  testScript,
  valueSet,
];

export const kindOf = (resourceType: string): Kind | undefined =>
  KINDS.find((kind) => kind.resourceType === resourceType);
