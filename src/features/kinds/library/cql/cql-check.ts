import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../../../core/access/permissions.js';
import type { Origin } from '../../../../core/binding/referrers.js';
import { Inspectors, type Inspector } from '../../../../core/validation/inspectors.js';
import { sha256 } from '../../../../fhir/digest.js';
import { Refusal } from '../../../../fhir/errors.js';
import type { Finding } from '../../../../fhir/finding.js';
import type { Resource } from '../../../../fhir/json.js';
import { textOf } from '../models/model-attachments.js';
import { cqlIn, cqlSourceOf, elmIn, pathOf, type PlacedAttachment } from './cql-attachments.js';
import { asFinding, identityDiagnostics, optionDiagnostics } from './cql-findings.js';
import type { Sources } from './source-gatherer.js';
import { CqlSources, digestOfSources } from './sources.js';
import { LIMIT_REMEMBERED_MS, Translations } from './translations.js';

const DIFFERENCES_NAMED = 5;

/** Finds CQL that does not compile, and ELM that was made from other CQL. */
@Injectable()
export class CqlCheck implements Inspector {
  // A release asks again while it holds the writer. These are small, so they outlast the ELM.
  private readonly known = new LRUCache<string, Finding[]>({
    maxSize: 20_000,
    sizeCalculation: ({ length }) => 1 + length,
  });

  constructor(
    private readonly sources: CqlSources,
    private readonly translations: Translations,
    inspectors: Inspectors,
  ) {
    inspectors.register(this, 'kind');
  }

  async inspect(library: Resource, origin: Origin, caller: Caller): Promise<Finding[]> {
    const cql = library.resourceType === 'Library' ? cqlIn(library) : undefined;
    if (cql === undefined) return [];
    try {
      const root = cqlSourceOf(library);
      if (root === undefined) return [];
      const sources = await this.sources.gather(caller, origin, root);
      const declared = [
        ...identityDiagnostics(library, root.header),
        ...optionDiagnostics(library),
      ];
      return [
        ...declared.map((it) => asFinding(it, cql)),
        ...(await this.remembered(caller, library, cql, sources)),
      ];
    } catch (error) {
      if (!(error instanceof Refusal) || error.kind === 'too-many-requests') throw error;
      const message = `The CQL or its ELM cannot be read. ${error.message}`;
      return [
        { severity: 'error', code: 'structure', rule: 'cql-text', path: pathOf(cql), message },
      ];
    }
  }

  private async remembered(
    caller: Caller,
    library: Resource,
    cql: PlacedAttachment,
    sources: Sources,
  ): Promise<Finding[]> {
    const key = sha256(
      JSON.stringify([digestOfSources(sources), sources.diagnostics, cql.position, elmIn(library)]),
    );
    let findings = this.known.get(key);
    if (findings === undefined) {
      findings = await this.findingsOf(caller, library, cql, sources);
      // Both may be the work of a time limit.
      const mayPass = findings.some(({ rule }) => rule === 'cql-limit' || rule === 'elm-stale');
      this.known.set(key, findings, mayPass ? { ttl: LIMIT_REMEMBERED_MS } : {});
    }
    return findings;
  }

  private async findingsOf(
    caller: Caller,
    library: Resource,
    cql: PlacedAttachment,
    sources: Sources,
  ): Promise<Finding[]> {
    const { diagnostics, output } = await this.translations.translate(caller, sources);
    const findings = diagnostics.map((diagnostic) => asFinding(diagnostic, cql));
    if (output === undefined) return findings;
    for (const elm of elmIn(library)) {
      const { syntax, attachment } = elm;
      const differences = await this.translations.differences(caller, {
        syntax,
        stored: textOf(attachment),
        fresh: output.elm[syntax],
      });
      if (differences.length === 0) continue;
      const more = differences.length - DIFFERENCES_NAMED;
      findings.push({
        severity: 'error',
        code: 'business-rule',
        rule: 'elm-stale',
        path: pathOf(elm),
        message: `The stored ELM is not of this CQL: ${differences.slice(0, DIFFERENCES_NAMED).join('; ')}${more > 0 ? `; and ${more} more` : ''}. Renew it with $compile and store=true.`,
      });
    }
    return findings;
  }
}
