import type { Feature } from '../feature.js';
import { GuidesModule } from './guides.module.js';

export { filledIn } from './folder/fill-ins.js';
export { leavesFolder } from './folder/layout.js';
export { LocalGuide } from './folder/local-guide.js';
export { GuideKinds, type Build, type GuideKind, type NamedVersion } from './guide-kinds.js';
export {
  isUnderBase,
  noteOn,
  type GuideFile,
  type GuideIdentity,
  type GuideItem,
} from './guide.js';
export { GuidesModule } from './guides.module.js';
export type { PushOptions } from './push.js';
export { Pusher } from './pusher.js';

export const guides: Feature = {
  services: GuidesModule,
  loadApi: async () => (await import('./guides-api.module.js')).GuidesApiModule,
};
