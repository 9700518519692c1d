import { quoted } from '../../../../fhir/finding.js';
import { asString, objectsIn } from '../../../../fhir/json.js';
import type { ElementNode } from '../../element-node.js';
import { constraintWithId } from '../../profiles/constraint-tree.js';
import type { Profile } from '../../profiles/profile.js';
import type { ElementCheck } from './stated-element.js';

/** Makes the check for the elements that a logical model or a new type defines. */
export function newElementCheck(list: ElementNode, base: Profile | undefined): ElementCheck {
  const elements = objectsIn(list.object?.element);
  const names = new Set(elements.flatMap(({ id, path }) => [id, path]));
  const rootOf = (path: string) => path.split('.', 1)[0];
  return ({ stated, fault }) => {
    const reference = asString(stated.contentReference);
    if (!reference?.startsWith('#') || base === undefined || base.gap !== undefined) return;
    const target = reference.slice(1);
    const isOwn = rootOf(target) === rootOf(asString(stated.path) ?? '');
    if (!isOwn || names.has(target) || constraintWithId(base.root, target)) return;
    fault('differential-path', `reuses ${quoted(target)}, but there is no such element.`);
  };
}
