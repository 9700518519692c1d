import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { BadParameter } from '../../../../fhir/errors.js';
import { operationOutcome } from '../../../../fhir/outcome.js';
import { CHECK_OPTIONS } from '../check-options.js';
import { MessageChecker } from '../message-checker.js';

const CHECK_MESSAGE = declareOperation({
  name: 'check-message',
  description:
    'Checks a message against this definition, else the one that its header names, else the one for its event.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: ['MessageDefinition'],
  parameters: {
    message: {
      type: 'Resource',
      documentation: 'The message Bundle. It may also be the body itself.',
    },
    ...CHECK_OPTIONS,
  },
  body: 'message',
  returns: 'OperationOutcome',
  reportsInvalidInput: true,
});

@Injectable()
export class CheckMessageOperation {
  constructor(private readonly checker: MessageChecker) {}

  @FhirOperation(CHECK_MESSAGE)
  async run({
    caller,
    fhir,
    input,
    target,
    hasTarget,
  }: CallTo<typeof CHECK_MESSAGE>): Promise<FhirResponse> {
    const definition = hasTarget ? await target() : undefined;
    if (input.message === undefined)
      throw new BadParameter('$check-message needs a message Bundle as the body of a POST.');
    const { findings } = await this.checker.check(caller, fhir, input.message, definition, input);
    return { body: operationOutcome(findings) };
  }
}
