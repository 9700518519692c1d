import { CanonicalResolver } from '../../../core/artifacts/canonical-resolver.js';
import { defineOperation } from '../operation.js';
import { ResourcePresenter } from '../resource-presenter.js';
import { COMMENTS_PARAMETER, resolved } from './resolve.operation.js';

export const currentCanonical = defineOperation({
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
  uses: { resolver: CanonicalResolver, presenter: ResourcePresenter },
  async run(call, { resolver, presenter }) {
    return resolved(
      call,
      await resolver.resolve(call.caller, call.fhir, call.input.url, call.type || undefined),
      presenter,
    );
  },
});
