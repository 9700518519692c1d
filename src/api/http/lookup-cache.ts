import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
import { may, type Caller } from '../../core/access/permissions.js';
import { Database } from '../../core/storage/database.js';
import { MEGABYTE, Settings } from '../../settings.js';

const SHARE_OF_CACHE = 0.2;
const ENTRY_OVERHEAD_BYTES = 1000;

export interface CachedAnswer {
  headers: Record<string, string>;
  bytes: Buffer;
}

export const sendAnswer = (reply: FastifyReply, { headers, bytes }: CachedAnswer): FastifyReply =>
  reply.headers(headers).send(bytes);

/**
 * Whole answers to lookups, which follow from the stored artifacts and from what the caller may see,
 * and from nothing else. Every write empties it before that write is answered.
 */
@Injectable()
export class LookupCache {
  private readonly answers: LRUCache<string, CachedAnswer>;
  private changesSeen = 0;

  constructor(
    private readonly database: Database,
    { cacheMb }: Settings,
  ) {
    this.answers = new LRUCache({
      maxSize: Math.max(1, Math.floor(cacheMb * MEGABYTE * SHARE_OF_CACHE)),
      sizeCalculation: ({ bytes }, key) => ENTRY_OVERHEAD_BYTES + 2 * key.length + bytes.length,
    });
    database.changes.subscribe(() => {
      this.changesSeen++;
      this.answers.clear();
    });
  }

  /** `question` holds all of the request that shapes its answer. */
  recall(caller: Caller, question: string): CachedAnswer | undefined {
    return may(caller, 'read') ? this.answers.get(`${caller.sees} ${question}`) : undefined;
  }

  /** Call it before reading anything. It gives the way to keep the answer, unless a write comes between. */
  keeperFor(caller: Caller, question: string): (answer: CachedAnswer) => void {
    const { changesSeen } = this;
    return (answer) => {
      if (this.changesSeen === changesSeen && this.database.changes.isLive)
        this.answers.set(`${caller.sees} ${question}`, answer);
    };
  }
}
