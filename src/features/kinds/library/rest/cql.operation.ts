import { Injectable } from '@nestjs/common';
import { warningHeader, type FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { CanonicalResolver } from '../../../../core/artifacts/canonical-resolver.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import {
  describeResource,
  type StoredResource,
} from '../../../../core/artifacts/stored-resource.js';
import { canonicalOf } from '../../../../core/binding/dependency.js';
import { unstoredOrigin } from '../../../../core/binding/unstored-origin.js';
import { BadParameter, Refusal } from '../../../../fhir/errors.js';
import { DATA_PARAMETERS, EvaluationInputs } from '../../../test-cases/index.js';
import {
  expressionLibrary,
  placedInExpression,
  RESULT_NAME,
  type IncludedLibrary,
} from '../evaluation/expression-library.js';
import { LibraryEvaluator } from '../evaluation/library-evaluator.js';
import { readableCqlOf } from '../library-references.js';

const CQL = declareOperation({
  name: 'cql',
  description:
    'Gives the value of a CQL expression, for a stored test case or for data in the request.',
  permission: 'evaluate',
  changesState: false,
  levels: ['system'],
  parameters: {
    expression: {
      type: 'string',
      required: true,
      documentation: 'An expression, not a whole library.',
    },
    library: {
      type: 'parts',
      list: true,
      documentation:
        'A stored Library for the expression to use. A stored test case is looked for among its cases.',
      parts: {
        url: { type: 'canonical', required: true, documentation: 'URL or URL|VERSION.' },
        name: {
          type: 'string',
          documentation: 'What the expression calls it. By default, its own name.',
        },
      },
    },
    ...DATA_PARAMETERS,
  },
  returns: 'Parameters',
});

function rethrowPlaced(error: unknown): never {
  if (!(error instanceof Refusal)) throw error;
  throw new Refusal(
    error.kind,
    error.findings.map((it) => ({ ...it, message: placedInExpression(it.message) })),
  );
}

@Injectable()
export class CqlOperation {
  constructor(
    private readonly resolver: CanonicalResolver,
    private readonly bodies: ResourceBodies,
    private readonly inputs: EvaluationInputs,
    private readonly evaluator: LibraryEvaluator,
  ) {}

  @FhirOperation(CQL)
  async run({ caller, fhir, input }: CallTo<typeof CQL>): Promise<FhirResponse> {
    const included: (IncludedLibrary & { artifact: StoredResource })[] = [];
    for (const { url, name: alias } of input.library) {
      const { artifact } = await this.resolver.resolve(caller, fhir, url, 'Library');
      const header = readableCqlOf(await this.bodies.resourceOf(artifact))?.header.library;
      if (header === undefined)
        throw new BadParameter(
          `${describeResource(artifact)} has no CQL with a library line, so it cannot be included.`,
        );
      included.push({ artifact, canonical: canonicalOf(artifact), header, alias });
    }
    const data = await this.inputs.of(
      input,
      fhir,
      included.map(({ artifact }) => artifact),
    );
    const patients = data.content.data.filter(({ resourceType }) => resourceType === 'Patient');
    const context = data.subject !== undefined || patients.length === 1 ? 'Patient' : 'Unfiltered';
    const library = expressionLibrary(input.expression, included, input.parameters, context, fhir);
    const { output, warnings } = await this.evaluator
      .evaluate(caller, unstoredOrigin(library, fhir), data, { expressions: [RESULT_NAME] })
      .catch(rethrowPlaced);
    return { body: output, headers: warningHeader(warnings) };
  }
}
