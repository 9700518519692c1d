import type { Feature } from '../../feature.js';
import { EvidenceModule } from './evidence.module.js';

export const evidence: Feature = {
  services: EvidenceModule,
  loadApi: async () => (await import('./evidence-api.module.js')).EvidenceApiModule,
};
