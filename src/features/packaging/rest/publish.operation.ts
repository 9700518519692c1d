import { Injectable } from '@nestjs/common';
import { bundle, responseAbout } from '../../../api/rest/bundles.js';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { operationOutcome } from '../../../fhir/outcome.js';
import { Publisher } from '../import/publisher.js';

const NOT_STORED = operationOutcome([
  {
    severity: 'information',
    code: 'informational',
    message: "This entry is the packager's report, and is not stored.",
  },
]);

const PUBLISH = declareOperation({
  name: 'publish',
  description: 'Stores a Bundle that $package made, here or elsewhere: all of it, or none.',
  permission: 'import',
  changesState: true,
  levels: ['system'],
  parameters: {
    bundle: {
      type: 'Resource',
      required: true,
      documentation: 'A transaction or a collection. It may also be the body itself.',
    },
  },
  body: 'bundle',
  returns: 'Bundle',
});

@Injectable()
export class PublishOperation {
  constructor(private readonly publisher: Publisher) {}

  @FhirOperation(PUBLISH)
  async run({ caller, fhir, input }: CallTo<typeof PUBLISH>): Promise<FhirResponse> {
    const results = await this.publisher.publish(caller, fhir, input.bundle);
    const responses = results.map((result) => {
      if (result === undefined) return { ...responseAbout(200), outcome: NOT_STORED };
      // What is stored is not in error, whatever an author would have been told.
      const flaws = result.findings.map(
        (it) => ({ ...it, severity: it.severity === 'error' ? 'warning' : it.severity }) as const,
      );
      return {
        ...responseAbout(result.outcome === 'created' ? 201 : 200, result.stored),
        outcome: flaws.length > 0 ? operationOutcome(flaws) : undefined,
      };
    });
    return {
      body: bundle(
        'transaction-response',
        responses.map((response) => ({ response })),
      ),
    };
  }
}
