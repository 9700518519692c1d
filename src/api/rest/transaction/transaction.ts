import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { demand } from '../../../core/access/permissions.js';
import { referenceTo } from '../../../core/artifacts/stored-resource.js';
import { Search } from '../../../core/search/search.js';
import { Database } from '../../../core/storage/database.js';
import { definitionsOf } from '../../../fhir/definitions.js';
import { BadParameter, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asString } from '../../../fhir/json.js';
import { mapPrepared } from '../../../fhir/slow-work.js';
import { Settings } from '../../../settings.js';
import type { FhirResponse } from '../exchange.js';
import { criteriaIn } from '../interactions/write.js';
import { EntryPayload, inEntry, type Entry } from './entry.js';
import { rewriteLinks, type LinkKind } from './links.js';

/** FHIR's order of processing. */
const PHASES = [['DELETE'], ['POST'], ['PUT', 'PATCH'], ['GET', 'HEAD']];
const CONDITIONAL_REFERENCE = /^([A-Z][A-Za-z]+)\?(.*)$/s;

const isRead = ({ method }: Entry): boolean => method === 'GET' || method === 'HEAD';
const writesOneResource = (entry: Entry): boolean =>
  !isRead(entry) &&
  [1, 2].includes(entry.path.length) &&
  !entry.path.some((segment) => /^[$_]/.test(segment));

/** Runs the entries of a transaction as one change, with the links between them rewritten. */
@Injectable()
export class TransactionRunner {
  constructor(
    private readonly database: Database,
    private readonly search: Search,
    private readonly settings: Settings,
  ) {}

  /** The answers, in the order of the entries. */
  async run(
    entries: readonly Entry[],
    send: (entry: Entry) => Promise<FhirResponse>,
  ): Promise<FhirResponse[]> {
    const responses: FhirResponse[] = [];
    // The same in every attempt, or what was prepared for one would not serve the next.
    const newIds = entries.map(() => randomUUID());
    const work = async () => {
      const [deletes = [], ...later] = PHASES.map((methods) =>
        entries.filter(({ method }) => methods.includes(method)),
      );
      for (const entry of deletes)
        responses[entry.index] = await inEntry(entry.index, () => send(entry));
      const ids = await this.reserveIds(entries.filter(writesOneResource), newIds);
      const rewriterFor = rewriters(entries, ids);
      await mapPrepared(later.flat(), async (entry) => {
        responses[entry.index] = await inEntry(entry.index, async () => {
          const reservedId = ids.get(entry);
          const response = await send({
            ...entry,
            reservedId,
            payload: await this.linked(entry, rewriterFor(entry)),
          });
          if (reservedId === undefined || response.revision?.id === reservedId) return response;
          throw new BadParameter(
            'Its condition matches a resource that another entry of this transaction writes.',
          );
        });
      });
    };
    const write = entries.find((entry) => !isRead(entry));
    if (write !== undefined) demand(write.caller, 'edit');
    await (write === undefined ? work() : this.database.write(work));
    return responses;
  }

  /** Every id is settled first, so that entries may refer to each other in any order, even in a circle. */
  private async reserveIds(
    writes: readonly Entry[],
    newIds: readonly string[],
  ): Promise<Map<Entry, string>> {
    const ids = new Map<Entry, string>();
    const byCondition = new Map<string, string>();
    const claims = new Map<string, number>();
    for (const entry of writes) {
      await inEntry(entry.index, async () => {
        const { caller, fhir, method, payload } = entry;
        const [type = '', pathId] = entry.path;
        const condition =
          method === 'POST' ? asString(entry.headers['if-none-exist']) : entry.query.toString();
        const newId = newIds[entry.index] as string;
        let id = pathId;
        if (id === undefined && method !== 'DELETE') {
          const match =
            condition === undefined
              ? undefined
              : await this.search.findOnly(caller, fhir, type, criteriaIn(condition));
          const key = `${type}?${condition ?? newId}`;
          id =
            match?.id ??
            byCondition.get(key) ??
            (method === 'PUT' ? asString(payload.content?.id) : undefined) ??
            newId;
          byCondition.set(key, id);
        }
        if (id === undefined) return;
        if (method !== 'DELETE') ids.set(entry, id);
        if (method === 'POST') return;
        const rival = claims.get(`${type}/${id}`);
        if (rival !== undefined)
          throw new BadParameter(
            `Bundle.entry[${rival}] also changes ${type}/${id}. A transaction may change a resource once.`,
          );
        claims.set(`${type}/${id}`, entry.index);
      });
    }
    return ids;
  }

  private async linked(
    entry: Entry,
    rewrite: (link: string, kind: LinkKind) => string,
  ): Promise<EntryPayload> {
    const { caller, fhir, payload } = entry;
    if (payload.content === undefined) return payload;
    const conditional = new Map<string, string>();
    const linked = rewriteLinks(payload.content, definitionsOf(fhir), (link, kind) => {
      if (kind === 'reference' && CONDITIONAL_REFERENCE.test(link)) conditional.set(link, link);
      return rewrite(link, kind);
    });
    for (const link of conditional.keys()) {
      const [, type = '', condition = ''] = CONDITIONAL_REFERENCE.exec(link) ?? [];
      const match = await this.search.findOnly(caller, fhir, type, criteriaIn(condition));
      if (match === undefined)
        throw new Refusal('precondition-failed', {
          code: 'not-found',
          message: `Nothing matches the reference ${quoted(link)}.`,
        });
      conditional.set(link, referenceTo(match));
    }
    const resolved =
      conditional.size === 0
        ? linked
        : rewriteLinks(linked, definitionsOf(fhir), (link) => conditional.get(link) ?? link);
    return new EntryPayload(resolved, this.settings.maxDepth);
  }
}

function rewriters(
  entries: readonly Entry[],
  ids: ReadonlyMap<Entry, string>,
): (from: Entry) => (link: string, kind: LinkKind) => string {
  const targets = new Map<string, string>();
  for (const [{ fullUrl, path, index }, id] of ids) {
    if (fullUrl === undefined) continue;
    if (targets.has(fullUrl) && fullUrl.startsWith('urn:'))
      throw new BadParameter(`Bundle.entry[${index}] repeats the fullUrl ${quoted(fullUrl)}.`);
    targets.set(fullUrl, `${path[0] ?? ''}/${id}`);
  }
  const canonicals = new Set(entries.map(({ payload }) => payload.content?.url));
  return ({ fullUrl = '' }) => {
    // A relative reference is relative to the base in its own entry's fullUrl.
    const base = /^(https?:.*\/)[A-Z][A-Za-z]+\/[^/]+$/.exec(fullUrl)?.[1] ?? '';
    return (link, kind) => {
      if (kind === 'reference') return targets.get(link) ?? targets.get(base + link) ?? link;
      return canonicals.has(link) ? link : (targets.get(link) ?? link);
    };
  };
}
