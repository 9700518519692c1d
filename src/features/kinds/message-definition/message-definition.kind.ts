import { Injectable } from '@nestjs/common';
import { asString, objectsIn, type Resource } from '../../../fhir/json.js';
import { KindComparisons, type KindComparison } from '../../comparison/index.js';

/** A MessageDefinition offers its focuses: a version without one of them breaks its senders. */
@Injectable()
export class MessageDefinitionKind implements KindComparison {
  constructor(comparisons: KindComparisons) {
    comparisons.register('MessageDefinition', this);
  }

  offeredBy({ focus }: Resource): string[] {
    return objectsIn(focus).map(({ code }) => `The message focus ${asString(code) ?? ''}`);
  }
}
