import type { Feature } from '../feature.js';
import { LifecycleModule } from './lifecycle.module.js';

export { ReferenceRewriters, type Move, type ReferenceRewriter } from './family-mover.js';
export { LifecycleModule } from './lifecycle.module.js';

export const lifecycle: Feature = {
  services: LifecycleModule,
  loadApi: async () => (await import('./lifecycle-api.module.js')).LifecycleApiModule,
};
