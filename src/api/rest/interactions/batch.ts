import { Injectable } from '@nestjs/common';
import { referenceTo } from '../../../core/artifacts/stored-resource.js';
import { BadParameter, LimitExceeded, NotSupported } from '../../../fhir/errors.js';
import { asObject, RawJson, jsonBytes, type Json, type JsonObject } from '../../../fhir/json.js';
import { operationOutcome } from '../../../fhir/outcome.js';
import { beginLargeWork } from '../../../fhir/work/request-scope.js';
import { Settings } from '../../../settings.js';
import { Log } from '../../http/log.js';
import { failureOf } from '../../http/status.js';
import { bundle, responseAbout } from '../bundles.js';
import { preference, type FhirResponse } from '../exchange.js';
import { demandKnownParameters } from '../query-string.js';
import { FhirInteraction, type Call } from '../route.js';
import { Router } from '../router.js';
import { inEntry, readEntry, type Entry } from '../transaction/entry.js';
import { TransactionRunner } from '../transaction/transaction.js';

/** An answer may be this many times the largest request, since each write is echoed with its meta. */
const ANSWER_FACTOR = 3;
const MAX_ENTRIES = 50_000;

const mayWrite = (item: Json): boolean => {
  const method = asObject(asObject(item)?.request)?.method;
  return method !== 'GET' && method !== 'HEAD';
};

function entryOf(
  call: Call,
  { status = 200, body, content, revision, findings }: FhirResponse,
): JsonObject {
  const preferred = findings && preference(call, 'return');
  const binary = content && {
    resourceType: 'Binary',
    contentType: content.contentType,
    data: content.bytes.toString('base64'),
  };
  return {
    fullUrl: revision && `${call.base}/${referenceTo(revision)}`,
    resource:
      preferred === 'minimal' || preferred === 'operationoutcome' ? undefined : (binary ?? body),
    response: {
      ...responseAbout(status, revision),
      outcome: preferred === 'operationoutcome' ? operationOutcome(findings ?? []) : undefined,
    },
  };
}

@Injectable()
export class BatchInteraction {
  constructor(
    private readonly router: Router,
    private readonly transactions: TransactionRunner,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  @FhirInteraction({
    forms: ['POST '],
    permission: 'read',
    summary:
      'Runs a batch, or a transaction, which is all or nothing. Each entry needs its own permission.',
    interactions: ['batch', 'transaction'],
  })
  async batch(call: Call): Promise<FhirResponse> {
    if (call.isEntry) throw new NotSupported('A batch or transaction cannot hold another.');
    demandKnownParameters(call.query, [], 'A batch or transaction');
    const posted = await call.payload.resource();
    const [type, items] = [posted?.type, posted?.entry ?? []];
    if (
      posted?.resourceType !== 'Bundle' ||
      (type !== 'batch' && type !== 'transaction') ||
      !Array.isArray(items)
    ) {
      throw new BadParameter(
        'The base takes a Bundle of type batch or transaction, with a list of entries. Send any other Bundle to $import.',
      );
    }
    if (items.length > MAX_ENTRIES)
      throw new LimitExceeded(`The ${type}`, `${MAX_ENTRIES} entries`);

    let room = ANSWER_FACTOR * this.settings.maxBodyBytes;
    const send = async (entry: Entry): Promise<FhirResponse> => {
      if (room < 0)
        throw new LimitExceeded(
          'The answer to this Bundle',
          `${ANSWER_FACTOR * this.settings.maxBodyMb} MB`,
          '--max-body-mb',
        );
      const response = await this.router.handle(entry);
      if (entry.method === 'HEAD') return { ...response, body: undefined, content: undefined };
      const body =
        response.body &&
        (response.body instanceof RawJson ? response.body : new RawJson(jsonBytes(response.body)));
      room -= (body ?? response.content)?.bytes.length ?? 0;
      return { ...response, body };
    };
    const entryAt = (index: number) =>
      readEntry(items[index] ?? null, index, call, this.settings.maxDepth);

    if (type === 'transaction') {
      const entries = await Promise.all(
        items.map((_, index) => inEntry(index, () => entryAt(index))),
      );
      const responses = await this.transactions.run(entries, send);
      return {
        body: bundle(
          'transaction-response',
          responses.map((response) => entryOf(call, response)),
        ),
      };
    }
    // After its first commit it could not move, however large a later entry proved.
    if (items.slice(0, -1).some(mayWrite)) beginLargeWork();
    const answers: JsonObject[] = [];
    for (const index of items.keys()) {
      try {
        answers.push(entryOf(call, await send(entryAt(index))));
      } catch (error) {
        const { status, findings } = failureOf(error, this.log);
        answers.push({
          response: { ...responseAbout(status), outcome: operationOutcome(findings) },
        });
      }
    }
    return { body: bundle('batch-response', answers) };
  }
}
