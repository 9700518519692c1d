import { Injectable } from '@nestjs/common';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { Settings } from '../settings.js';
import { Families } from './family.js';
import { ReviewRepository } from './review.repository.js';
import { standingOf, type Standing } from './standing.js';

@Injectable()
export class Standings {
  constructor(
    private readonly families: Families,
    private readonly repository: ReviewRepository,
    private readonly settings: Settings,
  ) {}

  async of(draft: StoredResource): Promise<Standing> {
    return (await this.ofAll([draft]))[0] as Standing;
  }

  async ofAll(drafts: readonly StoredResource[]): Promise<Standing[]> {
    if (drafts.length === 0) return [];
    const families = await this.families.ofAll(drafts);
    const keys = families.flatMap((family) => family.drafts.map(({ key }) => key));
    const [steps, comments] = [
      await this.repository.stepsOnAll(keys),
      await this.repository.commentsOnAll(keys),
    ];
    return families.map((family) => {
      const { length } = family.drafts;
      return standingOf(
        family,
        steps.splice(0, length),
        comments.splice(0, length),
        this.settings.approvals,
      );
    });
  }
}
