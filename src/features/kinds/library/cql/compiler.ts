import { setTimeout as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../../../core/access/permissions.js';
import { demandRevision, ReleasedContentChanged } from '../../../../core/artifacts/errors.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import { etagOf, type StoredResource } from '../../../../core/artifacts/stored-resource.js';
import { ResourceWriter } from '../../../../core/artifacts/writing/resource-writer.js';
import type { WriteResult } from '../../../../core/artifacts/writing/write-result.js';
import type { Origin } from '../../../../core/binding/referrers.js';
import { unstoredOrigin } from '../../../../core/binding/unstored-origin.js';
import { attachmentOf } from '../../../../fhir/attachment.js';
import { InvalidResource, Refusal } from '../../../../fhir/errors.js';
import { isError, type Finding } from '../../../../fhir/finding.js';
import { objectsIn, type Resource } from '../../../../fhir/json.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import { checkStructure, isUnreadable } from '../../../../fhir/structure-check.js';
import { isReleased } from '../../../../versioning/status.js';
import { compiledLibrary, dependenciesOf, type CqlDependency } from './compiled-library.js';
import { cqlIn, cqlSourceOf } from './cql-attachments.js';
import { asFinding, identityDiagnostics, optionDiagnostics } from './cql-findings.js';
import { CqlSources } from './sources.js';
import type { Diagnostic, Output } from './translation.js';
import { Translations } from './translations.js';

export interface Compilation {
  diagnostics: Diagnostic[];
  /** The diagnostics, placed in the Library. */
  findings: Finding[];
  /** Missing if the CQL does not compile. */
  result?: Output & { dependencies: CqlDependency[]; library: Resource };
  written?: WriteResult;
}

export interface CompileOptions {
  /** Compiled in place of the stored CQL, as for an editor's unsaved text. */
  cql?: string | undefined;
  store?: boolean | undefined;
  ifMatch?: string | undefined;
}

class NoCql extends Refusal {
  constructor() {
    const message =
      'There is nothing to compile: the Library has no attachment of type text/cql with data.';
    super('invalid', { code: 'required', rule: 'cql-missing', path: 'Library.content', message });
  }
}

export function demandCompiled({ result, findings }: Compilation): Resource {
  if (result === undefined)
    throw new InvalidResource([
      ...findings.filter(isError),
      ...findings.filter((it) => !isError(it)),
    ]);
  return result.library;
}

function withCql(library: Resource, cql: string, fhir: FhirRelease): Resource {
  const content = objectsIn(library.content);
  content[cqlIn(library)?.position ?? content.length] = attachmentOf(
    Buffer.from(cql),
    'text/cql',
    fhir,
  );
  return { ...library, content };
}

/** Compiles a Library's CQL against the libraries and models in this repository. */
@Injectable()
export class Compiler {
  constructor(
    private readonly sources: CqlSources,
    private readonly translations: Translations,
    private readonly bodies: ResourceBodies,
    private readonly writer: ResourceWriter,
  ) {}

  async compileUnstored(
    caller: Caller,
    fhir: FhirRelease,
    library: Resource,
  ): Promise<Compilation> {
    const unreadable = checkStructure(library, fhir).filter(isUnreadable);
    if (unreadable.length > 0) throw new InvalidResource(unreadable);
    return this.compile(caller, unstoredOrigin(library, fhir), library);
  }

  async compileStored(
    caller: Caller,
    stored: StoredResource,
    { cql, store, ifMatch }: CompileOptions,
  ): Promise<Compilation> {
    if (store) {
      demand(caller, 'edit');
      demandRevision(ifMatch, stored);
      if (isReleased(stored)) throw new ReleasedContentChanged(stored);
    }
    const library = await this.bodies.resourceOf(stored);
    const content = cql === undefined ? undefined : withCql(library, cql, stored.fhir);
    const compilation = await this.compile(caller, { source: stored, content }, content ?? library);
    if (!store || compilation.result === undefined) return compilation;
    // Compiling takes seconds, and an edit made meanwhile must not be overwritten.
    const written = await this.writer.update(
      caller,
      stored,
      compilation.result.library,
      etagOf(stored),
    );
    return { ...compilation, written };
  }

  async compile(caller: Caller, origin: Origin, library: Resource): Promise<Compilation> {
    demand(caller, 'read');
    const [cql, root] = [cqlIn(library), cqlSourceOf(library)];
    if (cql === undefined || root === undefined) throw new NoCql();
    const sources = await this.sources.gather(caller, origin, root);
    const { output, diagnostics: ofCql } = await this.translations.translate(caller, sources);
    // A wrong name blocks the release, but the CQL compiles all the same.
    const ofIdentity = identityDiagnostics(library, root.header).map((it) => ({
      ...it,
      severity: 'warning' as const,
    }));
    const diagnostics = [...ofCql, ...ofIdentity, ...optionDiagnostics(library)];
    const findings = diagnostics.map((diagnostic) => asFinding(diagnostic, cql));
    if (output === undefined) return { diagnostics, findings };
    const dependencies = dependenciesOf(sources, output);
    // Receiving, attaching and sending ELM each copy megabytes, so lookups get a turn between them.
    await nextTurn();
    const compiled = compiledLibrary(library, output, dependencies, origin.source.fhir);
    await nextTurn();
    return { diagnostics, findings, result: { ...output, dependencies, library: compiled } };
  }
}
