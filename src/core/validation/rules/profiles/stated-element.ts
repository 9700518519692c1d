import type { Severity } from '../../../../fhir/finding.js';
import type { JsonObject } from '../../../../fhir/json.js';
import type { ElementNode } from '../../element-node.js';
import type { RuleContext } from '../rule.js';
import type { ElementView, Sources } from './element-view.js';

/** An element that a StructureDefinition lists, with all that the checks of it need. */
export interface StatedElement {
  node: ElementNode;
  /** The ElementDefinition as it is written. */
  stated: JsonObject;
  /** The element before this StructureDefinition says anything of it. */
  base: ElementView;
  /** The element with all that this StructureDefinition says. */
  derived: ElementView;
  /** The StructureDefinition. */
  definition: JsonObject;
  sources: Sources;
  context: RuleContext;
  /** Reports a fault. `predicate` follows the element's id in a sentence. */
  fault: (rule: string, predicate: string, severity?: Severity) => void;
}

export type ElementCheck = (element: StatedElement) => void;
