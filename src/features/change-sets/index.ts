import type { Feature } from '../feature.js';
import { ChangeSetsModule } from './change-sets.module.js';

export const changeSets: Feature = {
  services: ChangeSetsModule,
  loadApi: async () => (await import('./change-sets-api.module.js')).ChangeSetsApiModule,
};
