import { Injectable } from '@nestjs/common';
import { describeResource } from '../../../core/artifacts/stored-resource.js';
import type { LockedTarget, LockEntry } from '../../../core/binding/locks/lock.js';
import { Locks } from '../../../core/binding/locks/locks.js';
import { NotFound } from '../../../fhir/errors.js';
import type { JsonObject } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';
import { parameters, parts } from '../../shapes/parameters-resource.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';

const revisionParameter = (name: string, target: LockedTarget): JsonObject => ({
  name,
  part: [
    ...parts('type', 'Code', target.type),
    ...parts('id', 'Id', target.id),
    ...parts('url', 'Uri', target.url),
    ...parts('version', 'String', target.version),
    ...parts('revision', 'Integer', target.revision),
    ...parts('digest', 'String', target.digest),
  ],
});

const entryParameter = (entry: LockEntry): JsonObject => ({
  name: 'entry',
  part: [
    revisionParameter('source', entry.source),
    ...parts('element', 'String', entry.element),
    ...parts('reference', 'String', entry.reference),
    ...parts('relation', 'Code', entry.relation),
    ...parts('followed', 'Boolean', entry.followed),
    ...parts('owned', 'Boolean', entry.owned),
    ...parts('status', 'Code', entry.status),
    ...(entry.target ? [revisionParameter('target', entry.target)] : []),
    ...parts('warning', 'String', entry.warning),
  ],
});

const LOCK = declareOperation({
  name: 'lock',
  description:
    'Gives what each reference below a release meant when it was released, and means for good.',
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: {},
  returns: 'Parameters',
});

@Injectable()
export class LockOperation {
  constructor(private readonly locks: Locks) {}

  @FhirOperation(LOCK)
  async run({ caller, target }: CallTo<typeof LOCK>): Promise<FhirResponse> {
    const artifact = await target();
    const [view] = await this.locks.viewAll(caller, [artifact]);
    if (view === undefined) {
      const why = isReleased(artifact) ? 'It was published elsewhere' : 'It is a draft';
      throw new NotFound(
        `${describeResource(artifact)} has no lock. ${why}, and only a release here writes one. $dependencies shows what its references mean now.`,
      );
    }
    return {
      body: parameters([
        ...parts('digest', 'String', view.digest),
        ...parts('reconstructed', 'Boolean', view.reconstructed),
        ...parts('lockedAt', 'Instant', view.lockedAt),
        ...view.entries.map(entryParameter),
      ]),
    };
  }
}
