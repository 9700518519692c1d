import { quoted } from '../../../../../fhir/finding.js';
import { oncePer } from '../../../../../fhir/once-per.js';
import type { ElementNode } from '../../../element-node.js';
import type { Rule } from '../../rule.js';
import { repeatsAmong, textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';

/** The ids of ElementDefinitions are unique only within a snapshot or a differential. */
function collectElements(holder: ElementNode, elements: ElementNode[]): ElementNode[] {
  for (const child of holder.children) {
    if (child.isResource || child.type === 'ElementDefinition') continue;
    if (child.object?.id !== undefined) elements.push(child);
    collectElements(child, elements);
  }
  return elements;
}

/** The elements and contained resources of a resource whose id an earlier one has. */
const repeatsIn = oncePer(
  (resource: ElementNode) =>
    new Map(
      [collectElements(resource, []), resource.childrenNamed('contained')].flatMap((nodes) =>
        repeatsAmong(nodes, (node) => textOf(node, 'id')),
      ),
    ),
);

/** For any text, since the type of an id differs between FHIR versions. */
export const checkId: Rule = ({ name, parent: owner }, context) => {
  if (name !== 'id' || owner?.parent === undefined) return;
  const id = repeatsIn(owner.parent.resource).get(owner);
  if (id === undefined) return;
  const what = owner.isResource ? 'contained resource' : 'element of this resource';
  reporterOf(
    context,
    'duplicate-id',
    'duplicate',
  )(owner, `Another ${what} has the id ${quoted(id)}.`);
};
