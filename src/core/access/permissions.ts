import { Refusal } from '../../fhir/errors.js';
import type { AnonymousAccess } from '../../settings.js';
import { isReleased, type Status } from '../../versioning/status.js';

/** Each has the rights of those before it. */
export const ROLES = ['reader', 'author', 'reviewer', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** What it takes under a team's url: to be a member as well, or to be a maintainer in the role's place. */
export type TeamRight = 'member' | 'maintainer';

type Rule = readonly [least: Role, words: string, inTeam?: TeamRight];

/** The one table of who may do what, for every API. */
const PERMISSIONS = {
  read: ['reader', 'read'],
  'read-reviews': ['reader', 'read reviews'],
  'read-tests': ['reader', 'read test cases and their results'],
  'read-teams': ['reader', 'list the teams'],
  evaluate: ['reader', 'evaluate CQL'],
  edit: ['author', 'create, edit or delete drafts', 'member'],
  import: ['author', 'import', 'member'],
  comment: ['author', 'comment'],
  submit: ['author', 'submit for review', 'member'],
  'run-tests': ['author', 'run a TestScript from the server'],
  approve: ['reviewer', 'review, approve or request changes', 'member'],
  waive: ['reviewer', 'waive a rule', 'member'],
  'resolve-any-thread': ['reviewer', "resolve someone else's thread", 'member'],
  release: ['admin', 'release', 'maintainer'],
  retire: ['admin', 'retire', 'maintainer'],
  'delete-retired': ['admin', 'delete a retired artifact'],
  'clear-objections': ['admin', 'delete a draft together with what reviewers hold against it'],
  'withdraw-any-comment': ['admin', "withdraw someone else's comment"],
  'store-released': ['admin', 'store an artifact that is already active or retired'],
  'manage-tokens': ['admin', 'manage tokens'],
  'manage-teams': ['admin', 'manage teams'],
  'manage-keys': ['admin', 'manage signing keys'],
  'manage-webhooks': ['admin', 'manage webhooks'],
  'read-audit': ['admin', 'read the audit log'],
} as const satisfies Record<string, Rule>;

export type Action = keyof typeof PERMISSIONS;
export const ACTIONS = Object.keys(PERMISSIONS) as Action[];

/** What a route declares. `public` needs no token, whatever `--anonymous` says. */
export type Permission = Action | 'public';

/** Who is calling. Without a token there is no user and no role. */
export interface Caller {
  user?: string;
  role?: Role;
  sees: AnonymousAccess;
  /** The items of a JWT's claim for teams. */
  groups?: readonly string[];
  /** Of a token that an admin made here. */
  tokenId?: string;
}

export interface SignedIn extends Caller {
  user: string;
  role: Role;
}

export const SYSTEM_USER_PREFIX = 'system:';

/** The server acting for itself. No token can bear such a name. */
export const systemUser = (task: string): SignedIn => ({
  user: SYSTEM_USER_PREFIX + task,
  role: 'admin',
  sees: 'all',
});

export class Unauthenticated extends Refusal {
  constructor(message: string) {
    super('unauthenticated', { code: 'login', message });
  }
}

export class Forbidden extends Refusal {
  constructor(message: string) {
    super('forbidden', { code: 'forbidden', message });
  }
}

export const leastRoleFor = (permission: Permission): Role | undefined =>
  permission === 'public' ? undefined : PERMISSIONS[permission][0];

export const teamRightFor = (permission: Permission): TeamRight | undefined =>
  permission === 'public' ? undefined : (PERMISSIONS[permission] as Rule)[2];

export const wordsFor = (action: Action): string => PERMISSIONS[action][1];

export function may({ role, sees }: Caller, permission: Permission): boolean {
  if (permission === 'public') return true;
  if (role !== undefined) return ROLES.indexOf(role) >= ROLES.indexOf(PERMISSIONS[permission][0]);
  return (
    (permission === 'read' && sees !== 'none') ||
    ((permission === 'read-reviews' || permission === 'read-tests') && sees === 'all')
  );
}

export function demand(caller: Caller, permission: Permission): void {
  if (permission === 'public' || may(caller, permission)) return;
  const [least, words] = PERMISSIONS[permission];
  if (caller.role === undefined) {
    throw new Unauthenticated(
      `A token is needed to ${words}. Send it as "Authorization: Bearer TOKEN".`,
    );
  }
  throw new Forbidden(`The role ${caller.role} may not ${words}. That takes the role ${least}.`);
}

/** Demands an action that no anonymous caller has, and gives the user's name for the record. */
export function actingUser(
  caller: Caller,
  action: Exclude<Action, 'read' | 'read-reviews' | 'read-tests'>,
): string {
  demand(caller, action);
  return (caller as SignedIn).user;
}

/** Identity providers differ in the case that they give one person's name. */
export const personOf = (user: string): string => user.toUpperCase().toLowerCase().normalize();

export const isSameUser = (one: string, other: string): boolean =>
  personOf(one) === personOf(other);

export const seesDrafts = ({ sees }: Caller): boolean => sees === 'all';

export const maySee = ({ sees }: Caller, resource: { status: Status | null }): boolean =>
  sees === 'all' || (sees === 'released' && isReleased(resource));

/** `maySee` as an SQL condition on a status column. */
export function visibilityCondition({ sees }: Caller, statusColumn: string): string {
  if (sees === 'released') return `${statusColumn} IN ('active', 'retired')`;
  return sees === 'all' ? 'TRUE' : 'FALSE';
}
