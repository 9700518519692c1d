import { Injectable } from '@nestjs/common';
import { warningHeader, type FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { unstoredOrigin } from '../../../../core/binding/unstored-origin.js';
import { BadParameter, InvalidResource } from '../../../../fhir/errors.js';
import { quoted } from '../../../../fhir/finding.js';
import { checkStructure, isUnreadable } from '../../../../fhir/structure-check.js';
import { DATA_PARAMETERS, EvaluationInputs } from '../../../test-cases/index.js';
import { LibraryEvaluator } from '../evaluation/library-evaluator.js';

const EVALUATE = declareOperation({
  name: 'evaluate',
  description:
    "Gives the values of a Library's definitions, for a stored test case or for data in the request.",
  permission: 'evaluate',
  changesState: false,
  levels: ['instance'],
  types: ['Library'],
  parameters: {
    library: { type: 'Resource', documentation: 'On a type: a Library that is not stored.' },
    expression: {
      type: 'string',
      list: true,
      documentation:
        'A definition, or Library.Name for one that is included. By default, all that are public.',
    },
    includePrivate: {
      type: 'boolean',
      documentation: 'With no expression: also the private definitions.',
    },
    ...DATA_PARAMETERS,
  },
  returns: 'Parameters',
});

@Injectable()
export class EvaluateOperation {
  constructor(
    private readonly inputs: EvaluationInputs,
    private readonly evaluator: LibraryEvaluator,
  ) {}

  @FhirOperation(EVALUATE)
  async run({
    caller,
    fhir,
    input,
    target,
    hasTarget,
  }: CallTo<typeof EVALUATE>): Promise<FhirResponse> {
    const { library, expression: expressions, includePrivate } = input;
    if (library && hasTarget)
      throw new BadParameter('Give library, or name a stored Library, but not both.');
    if (library && library.resourceType !== 'Library')
      throw new BadParameter(`library takes a Library, not a ${quoted(library.resourceType)}.`);
    const unreadable = library ? checkStructure(library, fhir).filter(isUnreadable) : [];
    if (unreadable.length > 0) throw new InvalidResource(unreadable);
    const origin = library ? unstoredOrigin(library, fhir) : { source: await target() };
    const data = await this.inputs.of(input, fhir, [origin.source]);
    const { output, warnings } = await this.evaluator.evaluate(caller, origin, data, {
      expressions,
      includePrivate,
    });
    return { body: output, headers: warningHeader(warnings) };
  }
}
