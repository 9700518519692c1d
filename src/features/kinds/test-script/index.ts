import type { Feature } from '../../feature.js';
import { TestScriptModule } from './test-script.module.js';

export const testScript: Feature = {
  services: TestScriptModule,
  loadApi: async () => (await import('./test-script-api.module.js')).TestScriptApiModule,
};
