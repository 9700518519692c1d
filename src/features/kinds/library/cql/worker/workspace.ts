import { createRequire } from 'node:module';
import { SystemModelInfoProvider } from '@cqframework/cql/cql';
import {
  CqlCompilerOptions,
  CqlTranslator,
  createLibrarySourceProvider,
  createModelInfoProvider,
  createUcumService,
  LibraryBuilder,
  LibraryManager,
  ModelManager,
  stringAsSource,
} from '@cqframework/cql/cql-to-elm';
import { objectsIn, type JsonObject } from '../../../../../fhir/json.js';
import { parseStored } from '../../../../../fhir/json-parser.js';
import { syntaxOf } from '../../../../../fhir/text/media-type.js';
import { contentTypeOf } from '../../attachments.js';
import { textOf } from '../../models/model-attachments.js';
import { convertModelInfo } from '../../models/model-info-conversion.js';
import { headerOf, keyOf } from '../header.js';
import type { ModelBodies, TranslationJob } from '../translation.js';
import { outlineOf, type Outline } from './outline.js';

const require = createRequire(import.meta.url);
// The compiler's own modules look for it there. It also logs, which a server's output has no room for.
Object.assign(globalThis, { require });
console.info = console.error = () => undefined;

const MAX_KEPT_LIBRARIES = 60;

interface Ucum {
  validateUnitString(unit: string): { status: string };
}

function unitFault(unit: string): string | null {
  const { ucumUtils } = require('fhirpath') as { ucumUtils: Ucum };
  return ucumUtils.validateUnitString(unit).status === 'valid'
    ? null
    : `'${unit}' is not a UCUM unit.`;
}

function notEvaluated(): never {
  throw new Error('Units are converted only when CQL is run');
}

/** The options that published libraries are compiled with, and result types for the parameters. */
function compilerOptions(): CqlCompilerOptions {
  const {
    EnableAnnotations,
    EnableLocators,
    EnableResultTypes,
    DisableListDemotion,
    DisableListPromotion,
  } = CqlCompilerOptions.Options;
  return new CqlCompilerOptions()
    .withOptions([
      EnableAnnotations,
      EnableLocators,
      EnableResultTypes,
      DisableListDemotion,
      DisableListPromotion,
    ])
    .withSignatureLevel(LibraryBuilder.SignatureLevel.Overloads);
}

/** The compiler with one set of models loaded, which takes seconds and so is kept between jobs. */
export class Workspace {
  private readonly modelManager = new ModelManager();
  private libraryManager = this.newLibraryManager();
  /** The digest of the CQL that each name and version stood for in the jobs so far. */
  private readonly seen = new Map<string, string>();
  private readonly outlines = new Map<string, Outline>();

  constructor(
    private job: TranslationJob,
    private readonly modelBodies: ModelBodies,
  ) {
    const { modelInfoLoader } = this.modelManager;
    modelInfoLoader.registerModelInfoProvider(new SystemModelInfoProvider());
    modelInfoLoader.registerModelInfoProvider(
      createModelInfoProvider((name, _system, version) =>
        this.modelSource(name, version ?? undefined),
      ),
    );
  }

  /** Keeps the libraries that earlier jobs compiled, unless one of them has changed. */
  begin(job: TranslationJob): void {
    this.job = job;
    const claims = job.includes.flatMap((include) =>
      [include, headerOf(include.cql).library ?? include].map(
        (it) => [(include.system ?? '') + keyOf(it), include.digest] as const,
      ),
    );
    const isOutdated = claims.some(([key, digest]) => (this.seen.get(key) ?? digest) !== digest);
    if (isOutdated || this.seen.size > MAX_KEPT_LIBRARIES) {
      this.seen.clear();
      this.outlines.clear();
      this.libraryManager = this.newLibraryManager();
    }
    // Where one job has two texts under one name, the next job that asks for it starts afresh.
    for (const [key, digest] of claims)
      this.seen.set(key, (this.seen.get(key) ?? digest) === digest ? digest : 'several');
  }

  translate(cql: string): CqlTranslator {
    return CqlTranslator.fromText(cql, this.libraryManager);
  }

  outlineOfInclude(
    translator: CqlTranslator,
    path: string,
    version: string | undefined,
  ): Outline | undefined {
    const key = keyOf({ name: path, version });
    if (!this.outlines.has(key)) {
      const named = [...translator.libraries.asJsReadonlyMapView()].filter(
        ([{ system, id }]) => (system ? `${system}/${id ?? ''}` : id) === path,
      );
      const [, library] =
        named.find(([identifier]) => (identifier.version ?? undefined) === version) ??
        named[0] ??
        [];
      if (library)
        this.outlines.set(
          key,
          outlineOf(
            (JSON.parse(CqlTranslator.convertToJson(library)) as { library: JsonObject }).library,
          ),
        );
    }
    return this.outlines.get(key);
  }

  private newLibraryManager(): LibraryManager {
    const ucum: unknown = createUcumService(notEvaluated, unitFault, notEvaluated, notEvaluated);
    const manager = new LibraryManager(this.modelManager, compilerOptions(), undefined, ucum);
    // The package does not export the class that a namespace is registered with.
    manager.namespaceManager.resolveNamespaceUri = (namespace) =>
      this.job.namespaces.find(([name]) => name === namespace)?.[1] ?? null;
    manager.librarySourceLoader.registerProvider(
      createLibrarySourceProvider((name, system, version): unknown => {
        const found = this.job.includes.find(
          (it) =>
            it.name === name &&
            it.system === (system ?? undefined) &&
            it.version === (version ?? undefined),
        );
        return found === undefined ? null : stringAsSource(found.cql);
      }),
    );
    return manager;
  }

  private modelSource(name: string, version: string | undefined): unknown {
    const named = this.job.models.filter((model) => model.name === name);
    const found =
      named.find((model) => model.version === version) ??
      (version === undefined ? named[0] : undefined);
    const body = found && this.modelBodies.get(found.digest);
    if (found === undefined || body === undefined) return null;
    const attachment = objectsIn(parseStored(Buffer.from(body)).content)[found.position] ?? {};
    const [text, syntax = 'xml'] = [textOf(attachment), syntaxOf(contentTypeOf(attachment))];
    return stringAsSource(syntax === 'xml' ? text.trimStart() : convertModelInfo({ text, syntax }));
  }
}
