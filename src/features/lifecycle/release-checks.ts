import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/access/permissions.js';
import { OrderedHooks } from '../../core/artifacts/ordered-hooks.js';
import type { Family } from '../review/index.js';
import type { Move } from './family-mover.js';

/** A feature for which a release does something that not everyone who may release may do. */
export interface ReleaseCheck {
  /** It may refuse the release. */
  beforeRelease(caller: Caller, family: Family, moves: readonly Move[]): Promise<void>;
}

@Injectable()
export class ReleaseChecks extends OrderedHooks<ReleaseCheck> {}
