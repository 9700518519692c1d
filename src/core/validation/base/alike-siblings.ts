import type { Member } from '../../../fhir/definitions.js';
import type { ElementNode } from '../element-node.js';
import { NATIVE_INVARIANTS } from '../invariants/native-invariants.js';
import { namesReadBy } from '../invariants/remembered-test.js';
import { baseRulesAt, baseRulesOf, type BaseRules } from './base-rules.js';

const unreadByMember = new Map<Member, ReadonlySet<string>>();

const hasOnlyInvariants = ({ valueSet, targets, profile }: BaseRules): boolean =>
  (valueSet ?? targets ?? profile) === undefined;

/** The JSON keys of a node whose values no base rule looks at, though one may ask if they are there. */
function unreadKeysOf(node: ElementNode): Set<string> {
  const [{ definitions, type }, rules] = [node, baseRulesOf(node)];
  const reads = rules.invariants.map(({ key, expression }) =>
    NATIVE_INVARIANTS.has(key) ? undefined : namesReadBy(expression),
  );
  if (type === 'Extension' || !hasOnlyInvariants(rules)) return new Set();
  const isUnread = ({ name, type: itsType, element, isPrimitive }: Member) => {
    const own = baseRulesAt(definitions.fhir, itsType, `${type}.${element.name}`);
    return (
      isPrimitive &&
      own.invariants.length === 0 &&
      hasOnlyInvariants(own) &&
      reads.every((read) => read !== undefined && !read.has(name) && !read.has(element.name))
    );
  };
  const members = [...definitions.structureOf(type).members.values()];
  return new Set(members.filter(isUnread).map(({ name }) => name));
}

/**
 * Whether the base rules must find of `node` what they found of its earlier sibling: both have only
 * primitives, and differ only in texts that no rule reads. So it is with most codes of a value set.
 */
export function isAlike(node: ElementNode, sibling: ElementNode): boolean {
  const { member, object } = node;
  const other = sibling.object;
  if (member === undefined || member !== sibling.member || member.isPrimitive || node.isResource)
    return false;
  if (object === undefined || other === undefined) return false;
  const unread = unreadByMember.get(member) ?? unreadKeysOf(node);
  unreadByMember.set(member, unread);
  const keys = Object.keys(object);
  return (
    keys.length === Object.keys(other).length &&
    keys.every((key) => {
      const value = object[key];
      if (typeof value === 'object' || value === undefined) return false;
      return value === other[key] || (unread.has(key) && typeof other[key] === typeof value);
    })
  );
}
