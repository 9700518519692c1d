import type { ResultOf } from 'gql.tada';
import { graphql } from '../../api/graphql';

export const TEAMS = graphql(`
  query Teams {
    teams {
      name
      prefixes
      members
      maintainers
      groups
      vendorPrefixes
      approvals
    }
  }
`);

export type Team = ResultOf<typeof TEAMS>['teams'][number];
export type TeamSettings = Omit<Team, 'name'>;

export const LABELS: Record<keyof TeamSettings, string> = {
  prefixes: 'Url prefixes',
  members: 'Members',
  maintainers: 'Maintainers',
  groups: 'OpenID groups',
  vendorPrefixes: 'Vendor prefixes',
  approvals: 'Approvals',
};
