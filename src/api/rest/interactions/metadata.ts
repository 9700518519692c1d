import { Settings } from '../../../settings.js';
import { capabilityStatement } from '../description/capability-statement.js';
import { choiceValue, demandKnownParameters } from '../query-string.js';
import { subsetted } from '../resource-presenter.js';
import { defineRoute } from '../route.js';
import { Router } from '../router.js';

export const metadata = defineRoute({
  forms: ['GET metadata'],
  permission: 'public',
  summary: 'Gives the CapabilityStatement.',
  uses: { router: Router, settings: Settings },
  handle(call, { router, settings }) {
    demandKnownParameters(call.query, ['mode'], 'metadata');
    choiceValue(call.query, 'mode', ['full', 'normative']);
    return { body: subsetted(call, capabilityStatement(call, router, settings)) };
  },
});
