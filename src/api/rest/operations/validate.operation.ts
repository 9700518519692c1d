import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { Validator } from '../../../core/validation/validator.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { operationOutcome } from '../../../fhir/outcome.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';

const VALIDATE = declareOperation({
  name: 'validate',
  description:
    'Checks the resource in the body, or a stored one, against the base spec and its profiles. Stores nothing.',
  permission: 'read',
  changesState: false,
  levels: ['system', 'instance'],
  types: 'all',
  parameters: {
    resource: { type: 'Resource', documentation: 'The resource. It may also be the body itself.' },
    profile: {
      type: 'canonical',
      list: true,
      documentation: 'A profile to check, beside those in meta.profile.',
    },
    mode: {
      type: 'code',
      choices: ['create', 'update', 'profile'],
      documentation: 'The content is checked alike in each.',
    },
  },
  body: 'resource',
  returns: 'OperationOutcome',
  reportsInvalidInput: true,
});

@Injectable()
export class ValidateOperation {
  constructor(
    private readonly validator: Validator,
    private readonly bodies: ResourceBodies,
  ) {}

  @FhirOperation(VALIDATE)
  async run({
    caller,
    fhir,
    type,
    input,
    target,
    hasTarget,
  }: CallTo<typeof VALIDATE>): Promise<FhirResponse> {
    if (input.resource === undefined && !hasTarget)
      throw new BadParameter(
        '$validate needs a resource, as the body or in the parameter resource.',
      );
    const source = input.resource ? undefined : await target();
    const resource = source ? await this.bodies.resourceOf(source) : (input.resource as Resource);
    const options = { origin: source && { source }, profiles: input.profile };
    const findings = await this.validator.findingsOf(caller, fhir, resource, options);
    if (type !== '' && type !== resource.resourceType) {
      findings.unshift({
        severity: 'error',
        code: 'invalid',
        message: `The resourceType is ${quoted(resource.resourceType)}, but the request is for a ${type}.`,
      });
    }
    return { body: operationOutcome(findings) };
  }
}
