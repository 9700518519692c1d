import type { Feature } from '../feature.js';
import { SignInModule } from './sign-in.module.js';

export const signIn: Feature = {
  services: SignInModule,
  loadApi: async () => (await import('./sign-in-api.module.js')).SignInApiModule,
};
