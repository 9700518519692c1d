import { Injectable } from '@nestjs/common';
import { Manifests } from '../../../core/binding/manifests/manifests.js';
import { DataRequirements } from '../../../core/binding/requirements/data-requirements.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';
import { pinnedTarget, PINNING_PARAMETERS, pinningIn } from './pinning.js';

const DATA_REQUIREMENTS = declareOperation({
  name: 'data-requirements',
  description:
    'Gives a module-definition Library with the dependencies, parameters and data requirements of an artifact and all that it needs.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: PINNING_PARAMETERS,
  returns: 'Library',
});

@Injectable()
export class DataRequirementsOperation {
  constructor(
    private readonly requirements: DataRequirements,
    private readonly manifests: Manifests,
  ) {}

  @FhirOperation(DATA_REQUIREMENTS)
  async run(call: CallTo<typeof DATA_REQUIREMENTS>): Promise<FhirResponse> {
    const pinning = pinningIn(call.input);
    return {
      body: await this.requirements.of(
        call.caller,
        await pinnedTarget(call, pinning, this.manifests),
        pinning,
      ),
    };
  }
}
