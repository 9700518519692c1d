import { Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import {
  asObject,
  asString,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { Payload } from './payload.js';
import { ActionError, Mismatch, Unsupported } from './results.js';
import type { RunContext } from './run-context.js';

/** Where a resource is on the server under test. */
export interface Location {
  type: string;
  id: string;
  revision?: string | undefined;
}

/** What a script can name by an id: one of its fixtures, or a request or a response that it kept. */
export interface Fixture {
  payload: Payload;
  headers?: ReadonlyMap<string, string>;
  status?: number;
  /** Of a request, and of a response the request that it answers. */
  request?: Fixture & { method: string; url: string };
  /** Set once the fixture was created on the server. */
  createdAt?: Location | undefined;
}

export function locationOf({
  createdAt,
  headers,
  payload,
  status = 0,
}: Fixture): Location | undefined {
  if (createdAt !== undefined || status >= 400) return createdAt;
  const header = headers?.get('location') ?? headers?.get('content-location') ?? '';
  const [, type, id, revision] =
    /(?:^|\/)([A-Z][A-Za-z]+)\/([^/?#]+)(?:\/_history\/([^/?#]+))?\/?(?:\?.*)?$/.exec(header) ?? [];
  const resource = payload.resourceIfAny;
  const known =
    revision ??
    /"(.*)"/.exec(headers?.get('etag') ?? '')?.[1] ??
    asString(asObject(resource?.meta)?.versionId);
  if (type !== undefined && id !== undefined) return { type, id, revision: known };
  return typeof resource?.id === 'string'
    ? { type: resource.resourceType, id: resource.id, revision: known }
    : undefined;
}

async function load(
  script: Resource,
  fixture: JsonObject,
  context: RunContext,
): Promise<Fixture | Unsupported> {
  const reference = asString(asObject(fixture.resource)?.reference);
  const missing = (why: string) =>
    new Unsupported(`The fixture ${quoted(asString(fixture.id) ?? '')} ${why}`);
  if (reference === undefined) return missing('refers to no resource.');
  const contained = objectsIn(script.contained).find(
    ({ id }) => reference === `#${asString(id) ?? ''}`,
  );
  try {
    const payload = contained ? Payload.of(contained, context) : await context.fixtureAt(reference);
    return payload ? { payload } : missing(`is ${reference}, which was not found.`);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return missing(`cannot be loaded. ${error.message}`);
  }
}

export class Fixtures {
  /** The response to the last operation. */
  last: Fixture | undefined;
  private readonly byId = new Map<string, Fixture | Error>();

  /** All are read before the first request, which may delete them where they are stored. */
  async loadAll(script: Resource, context: RunContext): Promise<void> {
    const actions = [script.setup, ...objectsIn(script.test), script.teardown].flatMap((it) =>
      objectsIn(asObject(it)?.action),
    );
    for (const { requestId, responseId } of actions.flatMap(({ operation }) =>
      objectsIn(operation),
    )) {
      for (const id of [requestId, responseId]) {
        if (typeof id === 'string')
          this.byId.set(
            id,
            new Unsupported(`The operation that gives ${quoted(id)} has not been carried out.`),
          );
      }
    }
    for (const fixture of objectsIn(script.fixture))
      this.byId.set(asString(fixture.id) ?? '', await load(script, fixture, context));
  }

  keep(id: unknown, fixture: Fixture): void {
    if (typeof id === 'string') this.byId.set(id, fixture);
  }

  /** With no id, the last response. */
  get(id: unknown): Fixture {
    const found = typeof id === 'string' ? this.byId.get(id) : this.last;
    if (found instanceof Error) throw found;
    if (found !== undefined) return found;
    throw new ActionError(
      typeof id === 'string'
        ? `The script has no fixture, request or response with the id ${quoted(id)}.`
        : 'No operation has been answered yet.',
    );
  }

  locationOf(id: string): Location {
    const location = locationOf(this.get(id));
    if (location === undefined)
      throw new Mismatch(`${quoted(id)} names no resource: it has neither a Location nor an id.`);
    return location;
  }
}
