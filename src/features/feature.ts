import type { Type } from '@nestjs/common';
import type { EntitySchema } from 'typeorm';

/** What a feature or a kind gives the server. Its `index.ts` exports one. */
export interface Feature {
  /** The module of its services and hooks. The import thread runs it too. */
  services?: Type;
  /** The module of its APIs and background work. It is loaded by the server's main thread alone. */
  loadApi?: () => Promise<Type>;
  entities?: readonly EntitySchema[];
}
