import { defineOperation } from '../../../../api/rest/operation.js';
import { answeringInvalidInput } from '../../../../api/rest/operations/invalid-input.js';
import { BadParameter } from '../../../../fhir/errors.js';
import { operationOutcome } from '../../../../fhir/outcome.js';
import { MessageChecker } from '../message-checker.js';

export const checkMessage = answeringInvalidInput(
  defineOperation({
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
    },
    body: 'message',
    returns: 'OperationOutcome',
    uses: { checker: MessageChecker },
    async run({ caller, fhir, input, target, hasTarget }, { checker }) {
      const definition = hasTarget ? await target() : undefined;
      if (input.message === undefined)
        throw new BadParameter('$check-message needs a message Bundle as the body of a POST.');
      const { findings } = await checker.check(caller, fhir, input.message, definition);
      return { body: operationOutcome(findings) };
    },
  }),
);
