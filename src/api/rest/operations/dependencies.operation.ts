import { Injectable } from '@nestjs/common';
import { referenceTo, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Dependencies } from '../../../core/binding/dependencies.js';
import {
  boundCanonicalOf,
  canonicalOf,
  withoutRepeatsInCql,
  type Conflict,
  type Dependency,
} from '../../../core/binding/dependency.js';
import { Dependents } from '../../../core/binding/dependents.js';
import { Manifests } from '../../../core/binding/manifests/manifests.js';
import { BadParameter } from '../../../fhir/errors.js';
import type { JsonObject } from '../../../fhir/json.js';
import { parameters } from '../../shapes/parameters-resource.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';
import { pinnedTarget, PINNING_PARAMETERS, pinningIn } from './pinning.js';

const pointer = (name: string, stored: StoredResource): JsonObject => ({
  name,
  valueReference: { reference: referenceTo(stored), display: canonicalOf(stored) },
});

const optional = (name: string, valueString: string | undefined): JsonObject[] =>
  valueString === undefined ? [] : [{ name, valueString }];

const edgeParameter = (edge: Dependency): JsonObject => ({
  name: 'dependency',
  part: [
    pointer('source', edge.source),
    { name: 'element', valueString: edge.path },
    { name: 'target', valueString: edge.target },
    { name: 'relation', valueCode: edge.relation },
    { name: 'followed', valueBoolean: edge.followed },
    { name: 'owned', valueBoolean: edge.owned },
    { name: 'status', valueCode: edge.status },
    ...optional('pinned', edge.pinned),
    ...optional('violation', edge.violation),
    ...optional('warning', edge.caveat?.message),
    ...optional('builtIn', edge.builtIn && boundCanonicalOf(edge)),
    ...(edge.artifact ? [pointer('artifact', edge.artifact)] : []),
    ...edge.nearMisses.map((held) => pointer('nearMiss', held)),
  ],
});

const conflictParameter = ({ url, artifacts }: Conflict): JsonObject => ({
  name: 'conflict',
  part: [
    { name: 'url', valueUri: url },
    ...artifacts.map((artifact) => pointer('artifact', artifact)),
  ],
});

const DEPENDENCIES = declareOperation({
  name: 'dependencies',
  description:
    'Gives the edges to what a resource needs, or from what needs it, and what each resolves to.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: 'all',
  parameters: {
    direction: {
      type: 'code',
      choices: ['down', 'up'],
      documentation: 'What it needs (the default), or what needs it.',
    },
    transitive: { type: 'boolean', documentation: 'False gives the direct edges only.' },
    ...PINNING_PARAMETERS,
  },
  returns: 'Parameters',
});

@Injectable()
export class DependenciesOperation {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly dependents: Dependents,
    private readonly manifests: Manifests,
  ) {}

  @FhirOperation(DEPENDENCIES)
  async run(call: CallTo<typeof DEPENDENCIES>): Promise<FhirResponse> {
    const { caller, fhir, input } = call;
    const { direction = 'down', transitive = true } = input;
    const pinning = pinningIn(input);
    if (direction === 'up' && (pinning.manifest !== undefined || pinning.pins?.length))
      throw new BadParameter('A manifest and version parameters apply to direction=down only.');
    const root = await pinnedTarget(call, pinning, this.manifests);
    const scope = await this.manifests.scopeFor(caller, fhir, pinning);
    const { dependencies: edges, conflicts } =
      direction === 'up'
        ? await this.dependents.closure(caller, root, { transitive })
        : await this.dependencies.closure(caller, { source: root, scope }, { transitive });
    return {
      body: parameters([
        pointer('root', root),
        ...withoutRepeatsInCql(edges).map(edgeParameter),
        ...conflicts.map(conflictParameter),
      ]),
    };
  }
}
