import type { Feature } from '../../feature.js';
import { MeasureModule } from './measure.module.js';

export const measure: Feature = {
  services: MeasureModule,
  loadApi: async () => (await import('./measure-api.module.js')).MeasureApiModule,
};
