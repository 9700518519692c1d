import { Injectable } from '@nestjs/common';
import { ArtifactFinder } from '../../../core/artifacts/artifact-finder.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Manifests, type Pinning } from '../../../core/binding/manifests/manifests.js';
import { DataRequirements } from '../../../core/binding/requirements/data-requirements.js';
import { PERIOD_PARAMETER } from '../../../core/evaluation/test-case.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { asString, objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';
import { demandOrdered, periodIn } from './period.js';
import { pinnedTarget, PINNING_PARAMETERS, pinningIn } from './pinning.js';

export const EXPRESSION_PARAMETER = {
  type: 'string',
  list: true,
  documentation: 'Only what this definition in the CQL uses. It may be Library.Name.',
} as const;

export function entriesOf(parameters: Resource | undefined): JsonObject[] {
  if (parameters === undefined || parameters.resourceType === 'Parameters')
    return objectsIn(parameters?.parameter);
  throw new BadParameter(
    `parameters takes a Parameters resource, not a ${quoted(parameters.resourceType)}.`,
  );
}

const DATA_REQUIREMENTS = declareOperation({
  name: 'data-requirements',
  description:
    'Gives a module-definition Library with the dependencies, parameters and data requirements of an artifact and all that it needs.',
  permission: 'read',
  changesState: false,
  levels: ['system', 'instance'],
  parameters: {
    target: {
      type: 'string',
      documentation: "On the base: the artifact, as a canonical, TYPE/ID, or a Library's id.",
    },
    expression: EXPRESSION_PARAMETER,
    parameters: {
      type: 'Resource',
      documentation: "Values for the CQL's parameters, to be written into the requirements.",
    },
    periodStart: {
      type: 'date',
      documentation: 'With periodEnd: the effectivePeriod, and the value of "Measurement Period".',
    },
    periodEnd: { type: 'date', documentation: 'The last year, month or day of that period.' },
    ...PINNING_PARAMETERS,
  },
  returns: 'Library',
});

type Call = CallTo<typeof DATA_REQUIREMENTS>;

@Injectable()
export class DataRequirementsOperation {
  constructor(
    private readonly requirements: DataRequirements,
    private readonly manifests: Manifests,
    private readonly finder: ArtifactFinder,
  ) {}

  @FhirOperation(DATA_REQUIREMENTS)
  async run(call: Call): Promise<FhirResponse> {
    const { caller, fhir, input } = call;
    const [pinning, period] = [pinningIn(input), periodIn(input, fhir)];
    demandOrdered(period);
    const given = new Map(groupedBy(entriesOf(input.parameters), (it) => asString(it.name) ?? ''));
    if (period) given.set(PERIOD_PARAMETER, [{ valuePeriod: period }]);
    const root = await this.rootOf(call, pinning);
    const request = { ...pinning, expressions: input.expression };
    const library = await this.requirements.of(caller, root, request, given);
    return { body: { ...library, effectivePeriod: period } };
  }

  private async rootOf(call: Call, pinning: Pinning): Promise<StoredResource> {
    const { caller, fhir, type, hasTarget } = call;
    const { target } = call.input;
    if (target === undefined && type !== '') return pinnedTarget(call, pinning, this.manifests);
    if (target === undefined)
      throw new BadParameter('On the base, $data-requirements needs the parameter target.');
    if (hasTarget) throw new BadParameter('The artifact is named twice. Leave target out.');
    const name = await this.manifests.pin(caller, fhir, target, pinning);
    return this.finder.byName(
      caller,
      fhir,
      name,
      type || (/[/:]/.test(name) ? undefined : 'Library'),
    );
  }
}
