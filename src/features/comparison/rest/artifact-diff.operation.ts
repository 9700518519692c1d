import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { parameters } from '../../../api/shapes/parameters-resource.js';
import type { Change } from '../../../contract/differences.js';
import { BadParameter } from '../../../fhir/errors.js';
import { stringifyJson, type Json, type JsonObject } from '../../../fhir/json.js';
import { ArtifactComparer } from '../artifact-comparer.js';
import { FormComparer, type DependencyChange } from '../form-comparer.js';
import type { ModelChange } from '../kind-comparisons.js';

const PATCH_TYPES = { added: 'insert', removed: 'delete', changed: 'replace' };

/** A value that is no string is given as its JSON. */
const parts = (values: Record<string, unknown>): JsonObject[] =>
  Object.entries(values).flatMap(([name, value]) =>
    value === undefined || value === null || value === ''
      ? []
      : { name, valueString: typeof value === 'string' ? value : stringifyJson(value as Json) },
  );

const operationOf = ({ kind, path, before, after, lines }: Change): JsonObject => ({
  name: 'operation',
  part: [
    { name: 'type', valueCode: PATCH_TYPES[kind] },
    ...parts({ path, previousValue: before, value: after, lines }),
  ],
});

const modelChangeOf = ({ kind, type, element, before, after }: ModelChange): JsonObject => ({
  name: 'modelChange',
  part: [
    { name: 'change', valueCode: kind },
    ...parts({ type, element, previousValue: before, value: after }),
  ],
});

const dependencyOf = ({ source, target, changes }: DependencyChange): JsonObject => ({
  name: 'dependency',
  part: [...parts({ source, target }), ...changes.map(operationOf)],
});

const ARTIFACT_DIFF = declareOperation({
  name: 'artifact-diff',
  description:
    'Gives the changes from a source to a target, by element, and says whether they look breaking.',
  permission: 'read',
  changesState: false,
  levels: ['system', 'instance'],
  parameters: {
    source: {
      type: 'canonical',
      alias: 'sourceCanonical',
      documentation:
        'A canonical, TYPE/ID or TYPE/ID/_history/N. By default, the artifact that it is called on.',
    },
    target: {
      type: 'canonical',
      alias: 'targetCanonical',
      required: true,
      documentation: 'A canonical, TYPE/ID or TYPE/ID/_history/N.',
    },
    compareComputable: {
      type: 'boolean',
      documentation:
        "False leaves out CQL and a value set's compose. True also compares the dependencies.",
    },
    compareExecutable: {
      type: 'boolean',
      documentation:
        'False leaves out ELM and expansions. True makes those that are not stored, and also compares the dependencies.',
    },
  },
  returns: 'Parameters',
});

@Injectable()
export class ArtifactDiffOperation {
  constructor(
    private readonly comparer: ArtifactComparer,
    private readonly forms: FormComparer,
  ) {}

  @FhirOperation(ARTIFACT_DIFF)
  async run({
    caller,
    fhir,
    input,
    target: calledOn,
    hasTarget,
  }: CallTo<typeof ARTIFACT_DIFF>): Promise<FhirResponse> {
    if (hasTarget === (input.source !== undefined))
      throw new BadParameter(
        '$artifact-diff needs one source: the artifact that it is called on, or the parameter source.',
      );
    const source = await (input.source === undefined
      ? calledOn()
      : this.comparer.find(caller, fhir, input.source));
    const difference = await this.forms.compare(
      caller,
      source,
      await this.comparer.find(caller, fhir, input.target),
      { computable: input.compareComputable, executable: input.compareExecutable },
    );
    return {
      body: parameters([
        { name: 'breaking', valueBoolean: difference.breaking },
        { name: 'understated', valueBoolean: difference.understated },
        ...difference.breakingChanges.map((valueString) => ({
          name: 'breakingChange',
          valueString,
        })),
        ...difference.changes.map(operationOf),
        ...difference.modelChanges.map(modelChangeOf),
        ...difference.dependencies.map(dependencyOf),
        ...difference.warnings.map((valueString) => ({ name: 'warning', valueString })),
      ]),
    };
  }
}
