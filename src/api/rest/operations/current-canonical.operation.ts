import { Injectable } from '@nestjs/common';
import { CanonicalResolver } from '../../../core/artifacts/canonical-resolver.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';
import { ResourcePresenter } from '../resource-presenter.js';
import { COMMENTS_PARAMETER, resolved } from './resolve.operation.js';

const CURRENT_CANONICAL = declareOperation({
  name: 'current-canonical',
  description: "Gives the latest version of a url. It is FHIR's name for resolving a bare url.",
  permission: 'read',
  changesState: false,
  levels: ['system', 'type'],
  parameters: {
    url: { type: 'uri', required: true, documentation: "The artifact's url." },
    _comments: COMMENTS_PARAMETER,
  },
  returns: 'Resource',
});

@Injectable()
export class CurrentCanonicalOperation {
  constructor(
    private readonly resolver: CanonicalResolver,
    private readonly presenter: ResourcePresenter,
  ) {}

  @FhirOperation(CURRENT_CANONICAL)
  async run(call: CallTo<typeof CURRENT_CANONICAL>): Promise<FhirResponse> {
    return resolved(
      call,
      await this.resolver.resolve(call.caller, call.fhir, call.input.url, call.type || undefined),
      this.presenter,
    );
  }
}
