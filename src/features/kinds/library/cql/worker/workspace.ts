import { createRequire } from 'node:module';
import { SystemModelInfoProvider } from '@cqframework/cql/cql';
import {
  CqlCompilerException,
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
import { LRUCache } from 'lru-cache';
import { objectsIn, type JsonObject } from '../../../../../fhir/json.js';
import { parseStored } from '../../../../../fhir/stored-json.js';
import { syntaxOf } from '../../../../../fhir/text/media-type.js';
import { contentTypeOf } from '../../attachments.js';
import { textOf } from '../../models/model-attachments.js';
import { convertModelInfo } from '../../models/model-info-conversion.js';
import { ALWAYS_ON, type CqlOptions } from '../cql-options.js';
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

const compilerOptions = (chosen: CqlOptions): CqlCompilerOptions =>
  new CqlCompilerOptions()
    .withOptions([...ALWAYS_ON, ...chosen.options].map((name) => CqlCompilerOptions.Options[name]))
    .withSignatureLevel(LibraryBuilder.SignatureLevel[chosen.signatureLevel])
    .withCompatibilityLevel(chosen.compatibilityLevel)
    .withErrorLevel(CqlCompilerException.ErrorSeverity[chosen.errorLevel]);

/** The compiler's own cache, by the identifier under which a library was asked for. */
type CompiledLibraries = LibraryManager['compiledLibraries'];
type CacheEntry = Parameters<ReturnType<CompiledLibraries['asJsMapView']>['set']>;

/** The compiler with one set of models loaded, which takes seconds and so is kept between jobs. */
export class Workspace {
  private readonly modelManager = new ModelManager();
  /** What this job has compiled or taken over. Every job starts with none, so none is ever stale. */
  private compiled = this.emptyCache();
  /** What earlier jobs compiled, by its fingerprint. */
  private readonly kept = new LRUCache<string, CacheEntry[]>({ max: MAX_KEPT_LIBRARIES });
  private readonly outlines = new WeakMap<object, Outline>();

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

  begin(job: TranslationJob): void {
    this.job = job;
    this.compiled = this.emptyCache();
  }

  /** Takes an include over from an earlier job, if one compiled the very same. */
  reuse(fingerprint: string): boolean {
    const [entries, cache] = [this.kept.get(fingerprint), this.compiled.asJsMapView()];
    for (const entry of entries ?? []) cache.set(...entry);
    return entries !== undefined;
  }

  /** Translates CQL that does nothing but include one library, and keeps that library if it is sound. */
  translateTrial(cql: string, options: CqlOptions, fingerprint: string): CqlTranslator {
    const before = new Set(this.compiled.asJsMapView().keys());
    const translator = this.translate(cql, options);
    const added = [...this.compiled.asJsMapView()].filter(([key]) => !before.has(key));
    if (added.length > 0) this.kept.set(fingerprint, added);
    return translator;
  }

  /** The options also hold for each include that is not compiled yet. */
  translate(cql: string, options: CqlOptions): CqlTranslator {
    return CqlTranslator.fromText(cql, this.libraryManagerWith(options));
  }

  outlineOfInclude(
    translator: CqlTranslator,
    path: string,
    version: string | undefined,
  ): Outline | undefined {
    const named = [...translator.libraries.asJsReadonlyMapView()].filter(
      ([{ system, id }]) => (system ? `${system}/${id ?? ''}` : id) === path,
    );
    const [, library] =
      named.find(([identifier]) => (identifier.version ?? undefined) === version) ?? named[0] ?? [];
    if (library && !this.outlines.has(library)) {
      const elm = JSON.parse(CqlTranslator.convertToJson(library)) as { library: JsonObject };
      this.outlines.set(library, outlineOf(elm.library));
    }
    return library ? this.outlines.get(library) : undefined;
  }

  private emptyCache(): CompiledLibraries {
    return new LibraryManager(this.modelManager).compiledLibraries;
  }

  private libraryManagerWith(options: CqlOptions): LibraryManager {
    // The compiler takes `validateUnits`, but asks about every unit all the same.
    const faultOf = options.validateUnits ? unitFault : () => null;
    const ucum: unknown = createUcumService(notEvaluated, faultOf, notEvaluated, notEvaluated);
    const manager = new LibraryManager(
      this.modelManager,
      compilerOptions(options),
      this.compiled,
      ucum,
    );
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
