import { InvalidResource } from '../../../fhir/errors.js';
import { operationOutcome } from '../../../fhir/outcome.js';
import type { Operation } from '../operation.js';

/** XML that is no valid resource fails while it is read, and that too is an answer here. */
export const answeringInvalidInput = (operation: Operation): Operation => ({
  ...operation,
  route: {
    ...operation.route,
    async handle(call, services) {
      try {
        return await operation.route.handle(call, services);
      } catch (error) {
        if (!(error instanceof InvalidResource)) throw error;
        return { body: operationOutcome(error.findings) };
      }
    },
  },
});
