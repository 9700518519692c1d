import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import { ResourceWriter } from '../../../core/artifacts/writing/resource-writer.js';
import type { Pair } from '../../../core/search/query.js';
import { Search } from '../../../core/search/search.js';
import { Database } from '../../../core/storage/database.js';
import { BadParameter, Refusal, Unreadable, NotFound } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asString, type Resource } from '../../../fhir/json.js';
import type { FhirResponse } from '../exchange.js';
import { demandKnownParameters, GENERAL_PARAMETERS } from '../query-string.js';
import { ResourcePresenter } from '../resource-presenter.js';
import { FhirInteraction, type Call } from '../route.js';

/** The search in a conditional request. Some clients put the type, or a whole url, before it. */
export const criteriaIn = (query: URLSearchParams | string): Pair[] =>
  [
    ...(typeof query === 'string' ? new URLSearchParams(query.replace(/^[^=]*\?/, '')) : query),
  ].filter(([name]) => !GENERAL_PARAMETERS.has(name));

async function resourceIn({ payload, type }: Call): Promise<Resource> {
  const resource = await payload.resource();
  if (resource === undefined) throw new Unreadable(`The request has no body. Send the ${type}.`);
  if (resource.resourceType === type) return resource;
  throw new BadParameter(
    `The resourceType is ${quoted(resource.resourceType)}, but the request is for a ${type}.`,
  );
}

class AlreadyExists extends Refusal {
  constructor(kind: 'conflict' | 'precondition-failed', message: string) {
    super(kind, { code: 'duplicate', message });
  }
}

@Injectable()
export class WriteInteractions {
  constructor(
    private readonly database: Database,
    private readonly reader: ResourceReader,
    private readonly writer: ResourceWriter,
    private readonly search: Search,
    private readonly presenter: ResourcePresenter,
  ) {}

  @FhirInteraction({
    forms: ['POST TYPE'],
    permission: 'edit',
    summary:
      'Creates a resource under a new id. With If-None-Exist, only if that search finds none.',
    interactions: ['create'],
  })
  async create(call: Call): Promise<FhirResponse> {
    const { caller, fhir, type, headers, reservedId } = call;
    demandKnownParameters(call.query, [], 'A create');
    const resource = await resourceIn(call);
    const condition = asString(headers['if-none-exist']);
    if (condition === undefined)
      return this.presenter.written(await this.writer.create(caller, fhir, resource, reservedId));

    const result = await this.database.write(async () => {
      const stored = await this.search.findOnly(caller, fhir, type, criteriaIn(condition));
      return stored
        ? { stored, outcome: 'unchanged' as const, findings: [] }
        : this.writer.create(caller, fhir, resource, reservedId);
    });
    return this.presenter.written(result);
  }

  @FhirInteraction({
    forms: ['PUT TYPE/ID'],
    permission: 'edit',
    summary:
      'Updates a draft, retires a release by its status, or creates a resource under this id. Honours If-Match.',
    interactions: ['update'],
  })
  async update(call: Call): Promise<FhirResponse> {
    const { caller, type, id, headers } = call;
    demandKnownParameters(call.query, [], 'An update');
    const resource = await resourceIn(call);
    const put = () => this.writer.update(caller, call, resource, headers['if-match']);
    if (headers['if-none-match'] !== '*') return this.presenter.written(await put());

    const result = await this.database.write(async () => {
      if ((await this.reader.find(caller, call))?.deleted !== false) return put();
      throw new AlreadyExists(
        'precondition-failed',
        `If-None-Match is *, but ${type}/${id} exists.`,
      );
    });
    return this.presenter.written(result);
  }

  @FhirInteraction({
    forms: ['PUT TYPE'],
    permission: 'edit',
    summary: 'Updates the one resource that a search finds, or creates one if it finds none.',
    interactions: ['conditionalUpdate'],
  })
  async conditionalUpdate(call: Call): Promise<FhirResponse> {
    const { caller, fhir, type } = call;
    const resource = await resourceIn(call);
    const result = await this.database.write(async () => {
      const match = await this.search.findOnly(caller, fhir, type, criteriaIn(call.query));
      const address = {
        fhir,
        type,
        id: match?.id ?? asString(resource.id) ?? call.reservedId ?? randomUUID(),
      };
      if (match === undefined && (await this.reader.find(caller, address))?.deleted === false) {
        throw new AlreadyExists(
          'conflict',
          `Nothing matches the search, and the id in the resource is that of another ${type}. Leave the id out.`,
        );
      }
      return this.writer.update(caller, address, resource, call.headers['if-match']);
    });
    return this.presenter.written(result);
  }

  @FhirInteraction({
    forms: ['DELETE TYPE/ID'],
    permission: 'edit',
    summary: 'Deletes a draft. An admin may also delete a retired artifact.',
    interactions: ['delete'],
  })
  async remove(call: Call): Promise<FhirResponse> {
    demandKnownParameters(call.query, [], 'A delete');
    const ifMatch = call.headers['if-match'];
    await this.writer.delete(call.caller, call, ifMatch).catch((error: unknown) => {
      // In FHIR, deleting what was never there succeeds. Test scripts clear their way with it.
      if (!(error instanceof NotFound) || ifMatch !== undefined) throw error;
    });
    return { status: 204 };
  }

  @FhirInteraction({
    forms: ['DELETE TYPE'],
    permission: 'edit',
    summary: 'Deletes the one resource that a search finds, if it finds one.',
    interactions: ['conditionalDelete'],
  })
  async conditionalRemove({ caller, fhir, type, query, headers }: Call): Promise<FhirResponse> {
    await this.database.write(async () => {
      const match = await this.search.findOnly(caller, fhir, type, criteriaIn(query));
      if (match !== undefined) await this.writer.delete(caller, match, headers['if-match']);
    });
    return { status: 204 };
  }
}
