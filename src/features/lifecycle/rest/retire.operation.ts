import { BundleEntries } from '../../../api/rest/bundles.js';
import { defineOperation } from '../../../api/rest/operation.js';
import { Retirer } from '../retirer.js';

export const retire = defineOperation({
  name: 'retire',
  description:
    'Retires an active artifact and its children, and warns of active dependents. Only status and date change.',
  permission: 'retire',
  changesState: true,
  levels: ['instance'],
  parameters: { text: { type: 'markdown', documentation: 'The reason, kept in the audit log.' } },
  returns: 'Bundle',
  uses: { retirer: Retirer, entries: BundleEntries },
  async run(call, { retirer, entries }) {
    const { caller, input } = call;
    return entries.moved(
      call,
      200,
      await retirer.retire(caller, await call.target(), input.text, call.headers['if-match']),
    );
  },
});
