import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { may, type Caller } from '../../core/access/permissions.js';
import { LookupSpace } from '../../core/artifacts/lookup-space.js';
import { bodyKeyOf, ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import type { Revision } from '../../core/artifacts/stored-resource.js';
import { ChangeClock, type Basis } from '../../core/storage/change-clock.js';
import { Database } from '../../core/storage/database.js';
import { RequestScope } from '../../fhir/work/request-scope.js';

// Its headers, in two forms.
const ENTRY_OVERHEAD_BYTES = 1600;

export interface CachedAnswer {
  headers: Record<string, string>;
  bytes: Buffer;
  /** Its ETag names its content, so it may be answered with 304. */
  isConditional?: boolean | undefined;
}

interface Entry extends Omit<CachedAnswer, 'bytes'> {
  /** The bytes, or the key of the stored body that they are. That body is held once, by its own cache. */
  body: Buffer | string;
  basis: Basis;
}

export const sendAnswer = (reply: FastifyReply, { headers, bytes }: CachedAnswer): FastifyReply =>
  reply.headers(headers).send(bytes);

/** A caller with no token may get other headers than one who sees as much with a token. */
const keyOf = ({ sees, role }: Caller, question: string): string =>
  `answer ${role === undefined ? '-' : '+'}${sees} ${question}`;

/**
 * Whole answers to lookups, which follow from the versions of some urls and from what the caller may
 * see, and from nothing else. A write to one of those urls outdates the answer before it is answered itself.
 */
@Injectable()
export class LookupCache {
  private readonly clock: ChangeClock;

  constructor(
    private readonly database: Database,
    private readonly space: LookupSpace,
    private readonly bodies: ResourceBodies,
  ) {
    this.clock = new ChangeClock(database.changes);
  }

  /** `question` holds all of the request that shapes its answer. */
  recall(caller: Caller, question: string): CachedAnswer | undefined {
    if (this.space.maxBytes === 0 || !may(caller, 'read')) return undefined;
    const entry = this.space.get(keyOf(caller, question)) as Entry | undefined;
    if (entry === undefined || !this.clock.holds(entry.basis)) return undefined;
    const { headers, body, isConditional } = entry;
    const bytes = typeof body === 'string' ? this.bodies.bytesAtHand(body) : body;
    return bytes && { headers, bytes, isConditional };
  }

  /**
   * Call it before reading anything. It gives the way to keep the answer, which takes the revision
   * too if the answer is that revision's body as stored.
   */
  keeperFor(
    caller: Caller,
    question: string,
  ): ((answer: CachedAnswer, stored?: Revision) => void) | undefined {
    if (this.space.maxBytes === 0) return undefined;
    const [since, scope] = [this.clock.now, RequestScope.current];
    return ({ headers, bytes, isConditional }, stored) => {
      if (!scope?.consulted.size || scope.isHandedOver || !this.database.changes.isLive) return;
      const basis = this.clock.basisOf(scope.consulted, since);
      const entry: Entry = {
        headers,
        isConditional,
        basis,
        body: stored ? bodyKeyOf(stored) : bytes,
      };
      const size = ENTRY_OVERHEAD_BYTES + question.length + (stored ? 0 : bytes.length);
      this.space.set(keyOf(caller, question), entry, size);
    };
  }
}
