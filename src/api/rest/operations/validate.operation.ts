import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { Validator } from '../../../core/validation/validator.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asString, type Resource } from '../../../fhir/json.js';
import { operationOutcome } from '../../../fhir/outcome.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';
import { obstaclesToDelete, obstaclesToWrite } from './write-obstacles.js';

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
      choices: ['create', 'update', 'delete', 'profile'],
      documentation: "Also checks that write against the lifecycle's rules. For delete, only that.",
    },
    usageContext: {
      type: 'UsageContext',
      list: true,
      documentation: 'Also check the additional bindings that are for this context of use.',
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
    private readonly reader: ResourceReader,
    private readonly lines: VersionLines,
  ) {}

  @FhirOperation(VALIDATE)
  async run(call: CallTo<typeof VALIDATE>): Promise<FhirResponse> {
    const { caller, fhir, type, input, target, hasTarget } = call;
    if (input.mode === 'delete' && !hasTarget)
      throw new BadParameter('The mode delete is for a stored resource: call TYPE/ID/$validate.');
    if (input.mode === 'delete')
      return { body: operationOutcome(obstaclesToDelete(await target())) };
    if (input.resource === undefined && !hasTarget)
      throw new BadParameter(
        '$validate needs a resource, as the body or in the parameter resource.',
      );
    const source = input.resource ? undefined : await target();
    const resource = source ? await this.bodies.resourceOf(source) : (input.resource as Resource);
    const options = {
      origin: source && { source },
      profiles: input.profile,
      usageContexts: input.usageContext,
    };
    const findings = await this.validator.findingsOf(caller, fhir, resource, options);
    if (type !== '' && type !== resource.resourceType) {
      findings.unshift({
        severity: 'error',
        code: 'invalid',
        message: `The resourceType is ${quoted(resource.resourceType)}, but the request is for a ${type}.`,
      });
    }
    return { body: operationOutcome([...(await this.obstaclesTo(call, resource)), ...findings]) };
  }

  /** Only what the caller may see stands in the way. */
  private async obstaclesTo(call: CallTo<typeof VALIDATE>, resource: Resource) {
    const { caller, fhir, input, target, hasTarget } = call;
    if (input.resource === undefined || (input.mode !== 'create' && input.mode !== 'update'))
      return [];
    const [url = '', version = '', id = ''] = [resource.url, resource.version, resource.id].map(
      asString,
    );
    const line = await this.lines.get(fhir, url);
    const holder = (
      version === '' ? line.versionsFor(caller) : line.candidatesFor(caller, version)
    ).find((it) => it.version === version);
    if (input.mode === 'create') return obstaclesToWrite(resource, holder);
    const stored = await (hasTarget
      ? target()
      : this.reader.find(caller, { fhir, type: resource.resourceType, id }));
    if (stored?.deleted !== false) return obstaclesToWrite(resource, holder);
    const content = await this.bodies.resourceOf(stored);
    return obstaclesToWrite(resource, holder, { stored, content });
  }
}
