import { Injectable } from '@nestjs/common';
import { Settings } from '../../../settings.js';
import { ALGORITHM_CODES, isAlgorithmCode } from '../../../versioning/algorithms.js';
import { compareVersions as compare } from '../../../versioning/compare-versions.js';
import { parameters } from '../../shapes/parameters-resource.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';

const COMPARE_VERSIONS = declareOperation({
  name: 'compare-versions',
  description:
    'Says which of two versions is the newer. With no algorithm given, it is inferred from the two.',
  permission: 'read',
  changesState: false,
  levels: ['system', 'type'],
  parameters: {
    version1: { type: 'string', required: true, documentation: 'A version.' },
    version2: { type: 'string', required: true, documentation: 'Another version.' },
    algorithm: { type: 'code', choices: ALGORITHM_CODES, documentation: 'A built-in algorithm.' },
    expression: {
      type: 'string',
      documentation: 'FHIRPath over %version1 and %version2 that is negative if version1 is newer.',
    },
  },
  returns: 'Parameters',
});

@Injectable()
export class CompareVersionsOperation {
  constructor(private readonly settings: Settings) {}

  @FhirOperation(COMPARE_VERSIONS)
  async run({ input }: CallTo<typeof COMPARE_VERSIONS>): Promise<FhirResponse> {
    const { newer, algorithm, warnings } = await compare(input, this.settings.fhirPathBudget());
    return {
      body: parameters([
        { name: 'newer', valueCode: newer },
        {
          name: 'algorithm',
          [isAlgorithmCode(algorithm.name) ? 'valueCode' : 'valueString']: algorithm.name,
        },
        { name: 'source', valueCode: algorithm.source },
        ...warnings.map((valueString) => ({ name: 'warning', valueString })),
      ]),
    };
  }
}
