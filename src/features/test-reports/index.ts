import type { Feature } from '../feature.js';
import { TestReportsModule } from './test-reports.module.js';

export { TestReports } from './test-reports.js';

export const testReports: Feature = {
  services: TestReportsModule,
  loadApi: async () => (await import('./test-reports-api.module.js')).TestReportsApiModule,
};
