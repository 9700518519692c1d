import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { WriteHooks, type WriteHook } from '../../../core/artifacts/writing/write-hooks.js';
import type { Finding } from '../../../fhir/finding.js';
import { asString, objectsIn, type Resource } from '../../../fhir/json.js';
import type { ItemCount } from './item-count.shape.js';

@Injectable()
export class ItemCounter implements WriteHook {
  constructor(
    private readonly bodies: ResourceBodies,
    hooks: WriteHooks,
  ) {
    hooks.register(this, 'kind');
  }

  check({ resourceType, item }: Resource): Finding[] {
    if (resourceType !== 'Questionnaire' || item !== undefined) return [];
    return [{ severity: 'error', code: 'required', message: 'A Questionnaire needs an item.' }];
  }

  async count(questionnaire: StoredResource): Promise<ItemCount> {
    const items = objectsIn((await this.bodies.resourceOf(questionnaire)).item);
    const requiredIds = items.flatMap(
      ({ required, linkId }) => (required && asString(linkId)) || [],
    );
    return { total: items.length, requiredIds };
  }
}
