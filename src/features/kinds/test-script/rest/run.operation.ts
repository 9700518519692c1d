import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { parseVariables } from '../run-input.js';
import { TestRuns } from '../test-runs.js';

const RUN = declareOperation({
  name: 'run',
  description: 'Runs a TestScript against a server that --test-target allows.',
  permission: 'run-tests',
  changesState: true,
  levels: ['instance'],
  types: ['TestScript'],
  parameters: {
    target: {
      type: 'uri',
      required: true,
      list: true,
      documentation: "The FHIR base to test: one for each of the script's destinations.",
    },
    variable: {
      type: 'string',
      list: true,
      documentation: "A value for one of the script's variables, as NAME=VALUE.",
    },
    targetToken: {
      type: 'string',
      documentation: "A bearer token for the first target. The caller's own is never sent on.",
    },
  },
  returns: 'TestReport',
});

@Injectable()
export class RunOperation {
  constructor(private readonly runs: TestRuns) {}

  @FhirOperation(RUN)
  async run({ caller, input, target }: CallTo<typeof RUN>): Promise<FhirResponse> {
    const request = {
      targets: input.target,
      variables: parseVariables(input.variable),
      targetToken: input.targetToken,
    };
    return { body: (await this.runs.run(caller, await target(), request)).report };
  }
}
