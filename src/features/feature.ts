import type { Type } from '@nestjs/common';
import type { EntitySchema } from 'typeorm';

/** What a feature or a kind gives the server. Its `index.ts` exports one. */
export interface Feature {
  /** The module of its services and hooks. */
  services?: Type;
  /** The module of its APIs and background work. `canonry check` does not load it. */
  loadApi?: () => Promise<Type>;
  entities?: readonly EntitySchema[];
}
