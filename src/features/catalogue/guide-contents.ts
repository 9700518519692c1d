import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { Binder } from '../../core/binding/binder.js';
import { Referrers } from '../../core/binding/referrers.js';

const LISTED = /^ImplementationGuide\.definition\.resource\[\d+\]\.reference$/;

/** What an ImplementationGuide lists, bound as any reference is: by its lock, change set or package. */
@Injectable()
export class GuideContents {
  constructor(
    private readonly referrers: Referrers,
    private readonly binder: Binder,
  ) {}

  async keysIn(caller: Caller, guide: StoredResource): Promise<number[]> {
    const [referrer] = await this.referrers.open(caller, [{ source: guide }]);
    const listed = referrer?.questions.filter(({ edge }) => LISTED.test(edge.path)) ?? [];
    return (await this.binder.bind(caller, listed)).flatMap(({ artifact }) => artifact?.key ?? []);
  }
}
