import { BundleEntries } from '../../../api/rest/bundles.js';
import { defineOperation } from '../../../api/rest/operation.js';
import { Drafter } from '../drafter.js';

export const clone = defineOperation({
  name: 'clone',
  description: 'Copies an artifact and its children as drafts under new urls.',
  permission: 'edit',
  changesState: true,
  levels: ['instance'],
  parameters: {
    version: { type: 'string', required: true, documentation: 'The version of the copies.' },
    url: {
      type: 'uri',
      documentation:
        'The url of the copy. By default one is made up. On a type, name the original with canonical.',
    },
  },
  returns: 'Bundle',
  uses: { drafter: Drafter, entries: BundleEntries },
  async run(call, { drafter, entries }) {
    const { caller, input } = call;
    return entries.moved(
      call,
      201,
      await drafter.clone(caller, await call.target(), input.version, input.url),
    );
  },
});
