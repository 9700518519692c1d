import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { parameters } from '../../../api/shapes/parameters-resource.js';
import { partsOf } from '../../../api/shapes/shape.js';
import { describeResource } from '../../../core/artifacts/stored-resource.js';
import { NotFound } from '../../../fhir/errors.js';
import { isReleased } from '../../../versioning/status.js';
import { ReleaseSignature } from '../signature.shape.js';
import { Signatures } from '../signatures.js';

const SIGNATURE = declareOperation({
  name: 'signature',
  description: 'Gives the signature of a release, and what it says.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: {},
  returns: 'Parameters',
});

@Injectable()
export class SignatureOperation {
  constructor(private readonly signatures: Signatures) {}

  @FhirOperation(SIGNATURE)
  async run({ caller, target }: CallTo<typeof SIGNATURE>): Promise<FhirResponse> {
    const artifact = await target();
    const [signature] = await this.signatures.viewAll(caller, [artifact]);
    if (signature !== undefined) return { body: parameters(partsOf(ReleaseSignature, signature)) };
    const why = isReleased(artifact)
      ? 'It was published elsewhere, or released before releases were signed'
      : 'Only a release has one';
    throw new NotFound(`${describeResource(artifact)} has no signature. ${why}.`);
  }
}
