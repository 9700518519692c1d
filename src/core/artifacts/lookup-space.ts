import { Injectable } from '@nestjs/common';
import { MEGABYTE, Settings } from '../../settings.js';
import { CacheSpace } from '../storage/cache-space.js';

/** `--cache-mb`, which versions, bodies and whole answers share. No one body may push all else out. */
@Injectable()
export class LookupSpace extends CacheSpace {
  constructor({ cacheMb }: Settings) {
    super(cacheMb * MEGABYTE, (cacheMb * MEGABYTE) / 3);
  }
}
