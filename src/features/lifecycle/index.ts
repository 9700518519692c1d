import type { Feature } from '../feature.js';
import { LifecycleModule } from './lifecycle.module.js';

export { ReferenceRewriters, type Move, type ReferenceRewriter } from './family-mover.js';
export type { LifecycleResult } from './lifecycle-result.js';
export { LifecycleModule } from './lifecycle.module.js';
export { ReleaseChecks, type ReleaseCheck } from './release-checks.js';
export { RELEASE_OPTIONS, type ReleaseOptions } from './release-options.js';
export { withoutReleaseRecord } from './release-record.js';
export { withoutReviewDates } from './review-dates.js';
export { Releaser } from './releaser.js';
export { retarget, type NewIdentity } from './retargeting.js';

export const lifecycle: Feature = {
  services: LifecycleModule,
  loadApi: async () => (await import('./lifecycle-api.module.js')).LifecycleApiModule,
};
