import type { Feature } from '../feature.js';

export const terminology: Feature = {
  loadApi: async () => (await import('./terminology-api.module.js')).TerminologyApiModule,
};
