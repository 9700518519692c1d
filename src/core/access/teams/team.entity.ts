import { EntitySchema } from 'typeorm';
import type { Team } from '../../../contract/teams.js';
import { integerColumn, optional, primary, textColumn } from '../../storage/columns.js';

export const TeamEntity = new EntitySchema<Team>({
  name: 'team',
  columns: {
    name: primary(textColumn()),
    prefixes: { type: 'simple-json' },
    members: { type: 'simple-json' },
    maintainers: { type: 'simple-json' },
    groups: { type: 'simple-json', name: 'group_names' },
    vendorPrefixes: { type: 'simple-json', name: 'vendor_prefixes' },
    approvals: optional(integerColumn()),
    createdAt: textColumn('created_at'),
  },
});
