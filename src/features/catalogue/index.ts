import type { Feature } from '../feature.js';
import { CatalogueModule } from './catalogue.module.js';

export const catalogue: Feature = {
  services: CatalogueModule,
  loadApi: async () => (await import('./catalogue-api.module.js')).CatalogueApiModule,
};
