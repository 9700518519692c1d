import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import {
  entriesOf,
  EXPRESSION_PARAMETER,
} from '../../../api/rest/operations/data-requirements.operation.js';
import {
  pinnedTarget,
  PINNING_PARAMETERS,
  pinningIn,
} from '../../../api/rest/operations/pinning.js';
import { Manifests } from '../../../core/binding/manifests/manifests.js';
import { LicenseRequirements } from '../export/license-requirements.js';

const LICENSE_REQUIREMENTS = declareOperation({
  name: 'license-requirements',
  description:
    'Gives the license, publisher and copyright of an artifact and of all that it needs.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: {
    expression: EXPRESSION_PARAMETER,
    parameters: {
      type: 'Resource',
      documentation: "Values for the CQL's parameters. No value changes what is needed.",
    },
    include: {
      type: 'string',
      list: true,
      documentation: "Only this resource type, or this of CRMI's categories.",
    },
    ...PINNING_PARAMETERS,
  },
  returns: 'Parameters',
});

type Call = CallTo<typeof LICENSE_REQUIREMENTS>;

@Injectable()
export class LicenseRequirementsOperation {
  constructor(
    private readonly licenses: LicenseRequirements,
    private readonly manifests: Manifests,
  ) {}

  @FhirOperation(LICENSE_REQUIREMENTS)
  async run(call: Call): Promise<FhirResponse> {
    const { expression: expressions, include, parameters } = call.input;
    entriesOf(parameters);
    const pinning = pinningIn(call.input);
    const root = await pinnedTarget(call, pinning, this.manifests);
    return {
      body: await this.licenses.of(call.caller, root, { ...pinning, expressions, include }),
    };
  }

  /** CRMI's definition has this code, and its example the other. */
  @FhirOperation({ ...LICENSE_REQUIREMENTS, name: 'crmi.license-requirements' })
  runByCode(call: Call): Promise<FhirResponse> {
    return this.run(call);
  }
}
