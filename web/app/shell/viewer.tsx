import type { ResultOf } from 'gql.tada';
import { createContext, use, type ReactNode } from 'react';
import { graphql, request } from '../api/graphql';
import { hasStatus } from '../api/http';
import { forgetToken, storedToken } from '../api/token';
import { Empty, SignInLink } from '../ui/loading-states';
import { PageHeading } from '../ui/title';

export const VIEWER = graphql(`
  query Viewer {
    viewer {
      user
      role
      permissions
      teams
    }
  }
`);
export type Viewer = ResultOf<typeof VIEWER>['viewer'] & { wasTokenRejected?: boolean };

export const ViewerContext = createContext<Viewer>({
  user: null,
  role: null,
  permissions: [],
  teams: [],
});

/** An artifact or a change set: the teams that have it, and what the viewer may do to it. */
interface Scope {
  owners: readonly string[];
  permissions: readonly string[];
}

/** Inside it, `may` answers for that artifact or change set, and not for the role alone. */
export const ScopeContext = createContext<Scope | undefined>(undefined);

/** A token that has expired or was revoked is dropped, and its holder reads on as anyone may. */
export async function loadViewer(): Promise<Viewer> {
  const hadToken = storedToken() !== null;
  try {
    return (await request(VIEWER, {})).viewer;
  } catch (error) {
    if (!hadToken || !(hasStatus(error, 401) || hasStatus(error, 403))) throw error;
    forgetToken();
    return { ...(await loadViewer()), wasTokenRejected: true };
  }
}

/** As the server compares names: without case. */
const personOf = (user: string): string => user.toUpperCase().toLowerCase().normalize();

export function useViewer() {
  const viewer = use(ViewerContext);
  const { owners, permissions } = use(ScopeContext) ?? { ...viewer, owners: [] };
  return {
    ...viewer,
    owners,
    may: (action: string) => permissions.includes(action),
    /** The role would let them edit, but the teams do not. */
    isOutsider: viewer.permissions.includes('edit') && !permissions.includes('edit'),
    isMe: (user: string | null) =>
      user !== null && viewer.user !== null && personOf(user) === personOf(viewer.user),
  };
}

/** For a view whose address someone without the role may have been sent. */
export function RequirePermission({
  permission,
  page,
  children,
}: {
  permission: string;
  page?: string;
  children: ReactNode;
}) {
  const { may, role } = useViewer();
  if (may(permission)) return children;
  return (
    <>
      {page && <PageHeading title={page} />}
      {role === null ? (
        <Empty title="This is for people who are signed in">
          <SignInLink className="button primary" />
        </Empty>
      ) : (
        <Empty title={`The role ${role} does not allow this`}>An admin can give you another.</Empty>
      )}
    </>
  );
}
