import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { bundle, BundleEntries, responseAbout } from '../../../api/rest/bundles.js';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import type { Call } from '../../../api/rest/route.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { capitalized, definitionsOf } from '../../../fhir/definitions.js';
import type { JsonObject, Resource } from '../../../fhir/json.js';
import { assessmentOfStep } from '../assessments.js';
import { Families } from '../families.js';
import { ReviewStatuses } from '../review-statuses.js';
import { ReviewRepository } from '../review.repository.js';
import { statusParameters } from './review-answers.js';

const R5_ELEMENT = 'http://hl7.org/fhir/5.0/StructureDefinition/extension-ArtifactAssessment.';

function extensionsOf(element: JsonObject, structure: string, prefix = ''): JsonObject[] {
  const { members } = definitionsOf('r5').structureOf(structure);
  return Object.entries(element).flatMap(([key, values]) => {
    const type = members.get(key)?.type ?? '';
    const url = prefix + key.replace(/^artifactReference$/, 'artifact');
    return [values ?? []].flat().map((value) => ({
      url,
      ...(type.includes('.')
        ? { extension: extensionsOf(value as JsonObject, type) }
        : { [`value${capitalized(type)}`]: value }),
    }));
  });
}

/** How FHIR writes a resource of a later version: a Basic, with an extension for each element. */
const asBasic = ({ resourceType, id, ...elements }: Resource): Resource => ({
  resourceType: 'Basic',
  id,
  extension: extensionsOf(elements, resourceType, R5_ELEMENT),
  code: { coding: [{ system: 'http://hl7.org/fhir/fhir-types', code: resourceType }] },
  subject: elements.artifactReference,
});

/** The answer of `$approve` and `$review`. */
@Injectable()
export class AssessmentAnswers {
  constructor(
    private readonly statuses: ReviewStatuses,
    private readonly families: Families,
    private readonly repository: ReviewRepository,
    private readonly entries: BundleEntries,
  ) {}

  async of(
    call: Call & { input: { answer: 'standard' | undefined } },
    draft: StoredResource,
    kind: 'approve' | 'review',
  ): Promise<FhirResponse> {
    const { caller, fhir, input } = call;
    if (input.answer === undefined)
      return { body: statusParameters(await this.statuses.of(caller, draft)) };
    const { drafts } = await this.families.of(draft);
    const [steps = []] = await this.repository.stepsOnAll([draft]);
    const assessments = steps
      .filter((step) => step.kind === kind && step.user === caller.user)
      .slice(-1)
      .map((step) => assessmentOfStep(draft, step));
    const artifacts = await this.entries.of(call, drafts);
    return {
      body: bundle('transaction-response', [
        ...artifacts.map((it, index) => ({ ...it, response: responseAbout(200, drafts[index]) })),
        ...assessments.map((assessment) => ({
          fullUrl: `urn:uuid:${randomUUID()}`,
          resource: fhir === 'r5' ? assessment : asBasic(assessment),
          response: responseAbout(201),
        })),
      ]),
    };
  }
}
