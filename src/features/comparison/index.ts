import type { Feature } from '../feature.js';
import { ComparisonModule } from './comparison.module.js';

export { ArtifactComparer, type Difference } from './artifact-comparer.js';
export { ComparisonModule } from './comparison.module.js';
export { elementChanges, textIn } from './element-changes.js';
export {
  KindComparisons,
  type KindComparison,
  type ModelChange,
  type ModelComparison,
  type Offer,
} from './kind-comparisons.js';

export const comparison: Feature = {
  services: ComparisonModule,
  loadApi: async () => (await import('./comparison-api.module.js')).ComparisonApiModule,
};
