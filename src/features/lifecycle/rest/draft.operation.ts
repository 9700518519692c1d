import { BundleEntries } from '../../../api/rest/bundles.js';
import { defineOperation } from '../../../api/rest/operation.js';
import { Drafter } from '../drafter.js';

export const draft = defineOperation({
  name: 'draft',
  description: 'Starts the next version of a released artifact and its children.',
  permission: 'edit',
  changesState: true,
  levels: ['instance'],
  parameters: {
    version: {
      type: 'string',
      required: true,
      documentation: 'The version of the new drafts, used as given.',
    },
  },
  returns: 'Bundle',
  uses: { drafter: Drafter, entries: BundleEntries },
  async run(call, { drafter, entries }) {
    const { caller, input } = call;
    return entries.moved(
      call,
      201,
      await drafter.draft(caller, await call.target(), input.version),
    );
  },
});
