import { ROLES, type Role } from './permissions.js';

/** OAuth defines these claims as lists with spaces between the items. */
const SCOPE_CLAIMS = new Set(['scope', 'scp']);

const isRole = (name: string): boolean => (ROLES as readonly string[]).includes(name);

/** Some issuers send a user's only group as a string, and a group's name may have spaces. */
function itemsOf(claim: string, value: unknown): unknown[] {
  if (typeof value !== 'string') return [value].flat();
  const words = value.split(' ').filter((word) => word !== '');
  return SCOPE_CLAIMS.has(claim) || words.every(isRole) ? words : [value];
}

/** The highest role that the value of a JWT's claim names. */
export function roleIn(claim: string, value: unknown): Role | undefined {
  const items = itemsOf(claim, value);
  return ROLES.findLast((role) => items.includes(role));
}
