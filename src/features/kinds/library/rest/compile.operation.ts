import { Injectable } from '@nestjs/common';
import { warningHeader, type FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { ResourcePresenter } from '../../../../api/rest/resource-presenter.js';
import { BadParameter } from '../../../../fhir/errors.js';
import { describeFinding, quoted } from '../../../../fhir/finding.js';
import { Compiler, demandCompiled } from '../cql/compiler.js';

const COMPILE = declareOperation({
  name: 'compile',
  description: 'Gives the Library with fresh ELM, dependencies, parameters and data requirements.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: ['Library'],
  parameters: {
    store: {
      type: 'boolean',
      documentation: 'Save the result on the draft. Takes POST, and the role author.',
    },
    cql: { type: 'string', documentation: 'CQL to compile in place of the stored text.' },
    library: {
      type: 'Resource',
      documentation: 'On a type: a Library that is not stored. It may also be the body itself.',
    },
  },
  body: 'library',
  returns: 'Library',
});

@Injectable()
export class CompileOperation {
  constructor(
    private readonly compiler: Compiler,
    private readonly presenter: ResourcePresenter,
  ) {}

  @FhirOperation(COMPILE)
  async run({
    caller,
    fhir,
    method,
    headers,
    input,
    target,
    hasTarget,
  }: CallTo<typeof COMPILE>): Promise<FhirResponse> {
    const { library, cql, store } = input;
    if (store && method !== 'POST')
      throw new BadParameter('store=true changes the draft, so it takes POST.');
    if (library && (hasTarget || store || cql !== undefined))
      throw new BadParameter(
        'A Library in the body is compiled by itself, at Library/$compile, and is not stored.',
      );
    if (library && library.resourceType !== 'Library')
      throw new BadParameter(`$compile takes a Library, not a ${quoted(library.resourceType)}.`);
    const compilation = library
      ? await this.compiler.compileUnstored(caller, fhir, library)
      : await this.compiler.compileStored(caller, await target(), {
          cql,
          store,
          ifMatch: headers['if-match'],
        });
    const body = demandCompiled(compilation);
    const { written, findings } = compilation;
    if (written)
      return this.presenter.written({ ...written, findings: [...findings, ...written.findings] });
    return {
      body,
      headers: warningHeader(
        findings.filter(({ severity }) => severity === 'warning').map(describeFinding),
      ),
    };
  }
}
