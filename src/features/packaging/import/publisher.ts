import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../../core/access/permissions.js';
import {
  SubmissionChecker,
  type Submission,
} from '../../../core/artifacts/writing/submission-checker.js';
import type { WriteResult } from '../../../core/artifacts/writing/write-result.js';
import { Database } from '../../../core/storage/database.js';
import { BadParameter, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asObject, asString, isResource, type Json, type Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import { isPackageOutcome } from '../export/package-outcome.js';
import { ImportPlacer, type IncomingResource } from './import-placer.js';
import { repaired } from './repairs.js';

async function atEntry<T>(index: number, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const within = (path?: string) =>
      `Bundle.entry[${index}]${path === undefined ? '' : path.replace(/^[^.]*/, '.resource')}`;
    throw new Refusal(
      error.kind,
      error.findings.map((finding) => ({ ...finding, path: within(finding.path) })),
    );
  }
}

function entriesOf({ resourceType, type, entry }: Resource): Json[] {
  if (resourceType !== 'Bundle')
    throw new BadParameter(`$publish takes a Bundle, not a ${quoted(resourceType)}.`);
  if (type !== 'transaction' && type !== 'collection')
    throw new BadParameter(
      `$publish takes a transaction or a collection, but Bundle.type is ${quoted(asString(type) ?? '')}.`,
    );
  if (!Array.isArray(entry) || entry.length === 0)
    throw new BadParameter('The Bundle has no list of entries to publish.');
  return entry;
}

/** CRMI's `$publish`: stores a packaged Bundle by the rules of import, all of it or none. */
@Injectable()
export class Publisher {
  constructor(
    private readonly database: Database,
    private readonly submissions: SubmissionChecker,
    private readonly placer: ImportPlacer,
  ) {}

  /** One result for each entry. The packager's own OperationOutcome is not stored, and has none. */
  async publish(
    caller: Caller,
    fhir: FhirRelease,
    bundle: Resource,
  ): Promise<(WriteResult | undefined)[]> {
    demand(caller, 'import');
    const arrivals: (IncomingResource | undefined)[] = [];
    const claims = new Map<string, { index: number; digest: string }>();
    for (const [index, entry] of entriesOf(bundle).entries()) {
      await atEntry(index, async () => {
        const incoming = await this.arrivalOf(entry, fhir);
        if (incoming !== undefined) this.claim(claims, index, incoming.submission);
        arrivals.push(incoming);
      });
    }
    return this.database.write(async () => {
      const results = [];
      for (const [index, incoming] of arrivals.entries())
        results.push(incoming && (await atEntry(index, () => this.placer.place(caller, incoming))));
      return results;
    });
  }

  private async arrivalOf(entry: Json, fhir: FhirRelease): Promise<IncomingResource | undefined> {
    const { request, resource: given } = asObject(entry) ?? {};
    if (isPackageOutcome(asObject(given))) return undefined;
    const method = asString(asObject(request)?.method) ?? 'POST';
    if (method !== 'POST' && method !== 'PUT')
      throw new BadParameter(
        `$publish only stores, so an entry's method is POST or PUT, not ${quoted(method)}.`,
      );
    if (!isResource(given)) throw new BadParameter('The entry has no resource.');
    const { resource } = repaired(given, fhir, {});
    return {
      submission: await this.submissions.leniently(resource, fhir),
      id: asString(resource.id),
      origin: undefined,
    };
  }

  private claim(
    claims: Map<string, { index: number; digest: string }>,
    index: number,
    { metadata, digest }: Submission,
  ) {
    if (metadata.url === null) return;
    const canonical = formatCanonical(metadata.url, metadata.version);
    const first = claims.get(canonical) ?? { index, digest };
    if (first.digest !== digest) {
      const message = `Bundle.entry[${first.index}] is also ${canonical}, with different content.`;
      throw new Refusal('conflict', { code: 'duplicate', message });
    }
    claims.set(canonical, first);
  }
}
