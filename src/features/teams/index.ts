import type { Feature } from '../feature.js';
import { TeamsModule } from './teams.module.js';

export const teams: Feature = {
  services: TeamsModule,
  loadApi: async () => (await import('./teams-api.module.js')).TeamsApiModule,
};
