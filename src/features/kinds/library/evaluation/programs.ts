import { Injectable } from '@nestjs/common';
import { systemUser } from '../../../../core/access/permissions.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import {
  describeResource,
  type StoredResource,
} from '../../../../core/artifacts/stored-resource.js';
import { Bindings } from '../../../../core/binding/bindings.js';
import type { Dependency } from '../../../../core/binding/dependency.js';
import { isByName } from '../../../../core/binding/graph/edge.js';
import type { Origin } from '../../../../core/binding/referrers.js';
import type { ReachableClauses } from '../../../../core/evaluation/case-result.js';
import { EvaluationStopped } from '../../../../core/evaluation/engine-pool.js';
import { EvaluationError } from '../../../../core/evaluation/evaluation-error.js';
import type {
  ProgramLibrary,
  ProgramSource,
  ProgramTerminology,
} from '../../../../core/evaluation/program.js';
import { sha256 } from '../../../../fhir/digest.js';
import { isError } from '../../../../fhir/finding.js';
import type { Logic, TestedLibrary } from '../../../test-cases/index.js';
import type { CqlSource } from '../cql/cql-attachments.js';
import type { BoundCql, Sources } from '../cql/source-gatherer.js';
import { CqlSources } from '../cql/sources.js';
import type { Diagnostic } from '../cql/translation.js';
import { Translations } from '../cql/translations.js';
import { readableCqlOf } from '../library-references.js';
import { ProgramLayout, type BoundLibrary } from './program-layout.js';
import type { BoundTerminology } from './program-terminology.js';

const COMPILER = systemUser('cql');

/** A program, with what a test run needs of it beside the engine. */
export interface BoundProgram extends ProgramSource, Pick<Logic, 'preload'> {
  /** The libraries that have any of these clauses, the root first. */
  librariesWith(reachable: readonly ReachableClauses[]): TestedLibrary[];
}

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

/** Without signatures, the engine would have to tell a function's overloads apart by their values. */
const withSignatures = (source: BoundCql): BoundCql =>
  source.options.signatureLevel === 'All'
    ? source
    : { ...source, options: { ...source.options, signatureLevel: 'Overloads' } };

/** This is said before the compiler can ask for a model that would be of no use. */
function demandDataSource({ name, source }: BoundLibrary, { fhir }: StoredResource): void {
  const isR5 = source.header.usings.some(
    (model) => model.name === 'FHIR' && (model.version?.startsWith('5') ?? fhir === 'r5'),
  );
  if (isR5)
    throw new EvaluationError(
      `${name} uses FHIR R5, for which there is no data source. CQL runs on FHIR 4.0.1 (R4).`,
    );
}

function compileFault(name: string, diagnostics: readonly Diagnostic[]): Error {
  const { line = 1, column = 1, message = '', rule } = diagnostics.find(isError) ?? {};
  const text = `${name} does not compile. Line ${line}, column ${column}: ${message}`;
  return rule === 'cql-limit' ? new EvaluationStopped(text) : new EvaluationError(text);
}

/** Makes what the engine runs from what the binder has chosen. ELM is always our own compile. */
@Injectable()
export class Programs {
  constructor(
    private readonly sources: CqlSources,
    private readonly translations: Translations,
    private readonly bodies: ResourceBodies,
  ) {}

  /** The last of `roots` is the program's own. Nothing is compiled until a worker needs it. */
  async of(roots: readonly Origin[], bindings: Bindings<Dependency>): Promise<BoundProgram> {
    const layout = new ProgramLayout(bindings, (holder) => this.sources.cqlOf(holder));
    for (const root of roots) await layout.add(root.source, await this.cqlOf(root));
    const { libraries } = layout;
    const terminology = layout.terminology.all;
    for (const library of libraries) demandDataSource(library, (roots[0] as Origin).source);
    const models = bindings
      .below(
        roots.map(({ source }) => source),
        isByName,
      )
      .filter(({ form }) => form === 'model')
      .map(({ target, artifact, builtIn }) => `${target} ${(artifact ?? builtIn)?.digest ?? ''}`);
    const read = once(async () => ({
      sources: await this.sourcesOf(libraries, bindings),
      terminology: await this.withBodies(terminology),
    }));
    return {
      digest: sha256(
        JSON.stringify([
          libraries.map(({ holder, source, ...library }) => [
            library,
            holder.url,
            source.cql,
            source.options,
          ]),
          terminology.map(({ holder, ...bound }) => bound),
          [...new Set(models)].sort(),
        ]),
      ),
      preload: read,
      load: once(async () => {
        const held = await read();
        return {
          libraries: await this.compiled(libraries, held.sources),
          terminology: held.terminology,
        };
      }),
      librariesWith: (reachable) =>
        libraries.toReversed().flatMap(({ id, name, holder, source: { cql, header } }) => {
          const clauses = reachable.find(({ library }) => library === id)?.clauses;
          return clauses
            ? {
                id,
                name,
                version: header.library?.version,
                url: holder.url ?? undefined,
                cql,
                clauses,
              }
            : [];
        }),
    };
  }

  private async cqlOf({ source, content }: Origin): Promise<CqlSource> {
    const found = content ? readableCqlOf(content) : await this.sources.readableCqlOf(source);
    if (found !== undefined) return found;
    throw new EvaluationError(
      `${describeResource(source)} has no CQL that can be read. Stored ELM alone is not run.`,
    );
  }

  private async sourcesOf(
    libraries: readonly BoundLibrary[],
    bindings: Bindings<Dependency>,
  ): Promise<Sources[]> {
    const texts = new Map(
      libraries.flatMap(({ holder, source }) =>
        'key' in holder ? [[holder.key, withSignatures(source)] as const] : [],
      ),
    );
    const all: Sources[] = [];
    for (const { holder, source } of libraries)
      all.push(
        await this.sources.withDraftModels(
          await this.sources.gatherFrom(bindings, holder, withSignatures(source), texts),
        ),
      );
    return all;
  }

  private async withBodies(
    terminology: readonly BoundTerminology[],
  ): Promise<ProgramTerminology[]> {
    const stored = await this.bodies.bytesOfAll(
      terminology.flatMap(({ holder }) => (Buffer.isBuffer(holder) ? [] : holder)),
    );
    return terminology.map(({ holder, ...bound }) => ({
      ...bound,
      body: Buffer.isBuffer(holder) ? holder : (stored.shift() as Buffer),
    }));
  }

  private async compiled(
    libraries: readonly BoundLibrary[],
    sources: readonly Sources[],
  ): Promise<ProgramLibrary[]> {
    const compiled: ProgramLibrary[] = [];
    for (const [index, { holder, source, ...library }] of libraries.entries()) {
      const { output, diagnostics } = await this.translations.translate(
        COMPILER,
        sources[index] as Sources,
      );
      if (output === undefined) throw compileFault(library.name, diagnostics);
      compiled.push({ ...library, elm: output.elm.json });
    }
    return compiled;
  }
}
