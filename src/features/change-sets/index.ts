import type { Feature } from '../feature.js';
import { ChangeSetsModule } from './change-sets.module.js';

export type { ChangeSetReport } from '../../contract/change-sets.js';
export { ChangeSetReports, describeLacking } from './change-set-reports.js';
export { ChangeSetsModule } from './change-sets.module.js';
export { WrittenParts } from './written-parts.js';

export const changeSets: Feature = {
  services: ChangeSetsModule,
  loadApi: async () => (await import('./change-sets-api.module.js')).ChangeSetsApiModule,
};
