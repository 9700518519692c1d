import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../../../core/access/permissions.js';
import { sha256 } from '../../../../fhir/digest.js';
import { isError } from '../../../../fhir/finding.js';
import { Sandbox, SandboxFailure, TimeBudget } from '../../../../fhir/sandbox/sandbox.js';
import { currentPreparations, outsideWrites } from '../../../../fhir/slow-work.js';
import { joinOrDo } from '../../../../fhir/work/request-scope.js';
import { MEGABYTE, Settings } from '../../../../settings.js';
import { CompileQueue } from './compile-queue.js';
import { CompilerResults, type CompilerResult } from './compiler-results.js';
import { describeIdentifier } from './header.js';
import { elmDifferencesTask, translateTask } from './sandbox-tasks.js';
import type { Sources } from './source-gatherer.js';
import { CqlSources, digestOfSources } from './sources.js';
import type {
  Diagnostic,
  ElmComparison,
  ModelBodies,
  Output,
  Translation,
  TranslationJob,
} from './translation.js';

/** A limit may have been hit because the machine was busy, so that answer is not kept for long. */
export const LIMIT_REMEMBERED_MS = 60_000;

/** The editor shows the root, so a fault in an included library is put at the line that leads to it. */
function placedInRoot({ includes }: Sources, diagnostic: Diagnostic): Diagnostic {
  const { library, severity, rule, line, column, message } = diagnostic;
  if (library === undefined) return diagnostic;
  const via = includes.find(({ name }) => name === library.name)?.via;
  return {
    severity,
    rule,
    line: via?.line ?? 1,
    column: via?.column ?? 1,
    message: `In ${describeIdentifier(library)}, at its line ${line}, column ${column}: ${message}`,
  };
}

type WithoutElm = Pick<Translation, 'diagnostics'> & { output?: Omit<Output, 'elm'> };

function asResult({ diagnostics, output }: Translation): CompilerResult<WithoutElm> {
  if (output === undefined) return { value: { diagnostics }, texts: [] };
  const { elm, ...rest } = output;
  return { value: { diagnostics, output: rest }, texts: [elm.json, elm.xml] };
}

function asTranslation({ value, texts }: CompilerResult<WithoutElm>): Translation {
  const [{ diagnostics, output }, [json = '', xml = '']] = [value, texts];
  return { diagnostics, output: output && { ...output, elm: { json, xml } } };
}

/** Runs the compiler in its worker, and keeps each result by the digest of all that it read. */
@Injectable()
export class Translations {
  private readonly sandbox: Sandbox;
  private readonly queue: CompileQueue;
  private readonly running = new Map<string, Promise<Translation>>();
  private readonly finished = new LRUCache<string, Translation>({
    maxSize: 32 * MEGABYTE,
    sizeCalculation: ({ output, diagnostics }) =>
      500 * (1 + diagnostics.length) +
      (output ? output.elm.json.length + output.elm.xml.length : 0),
  });
  // A push compares each Library's ELM, and its gates then ask the same.
  private readonly compared = new LRUCache<string, string[]>({
    maxSize: 20_000,
    sizeCalculation: ({ length }) => 1 + length,
  });

  constructor(
    private readonly sources: CqlSources,
    private readonly results: CompilerResults,
    private readonly settings: Settings,
  ) {
    this.sandbox = new Sandbox(settings.maxCompileMb, 'the CQL compiler');
    this.queue = new CompileQueue(settings.maxCompileQueue);
  }

  async translate(caller: Caller, sources: Sources): Promise<Translation> {
    if (sources.diagnostics.some(isError)) return { diagnostics: sources.diagnostics };
    const digest = digestOfSources(sources);
    const translation = await this.translationOf(caller, sources, digest);
    const placed = translation.diagnostics.map((diagnostic) => placedInRoot(sources, diagnostic));
    return { ...translation, diagnostics: [...sources.diagnostics, ...placed] };
  }

  /** How stored ELM differs in meaning from fresh ELM. */
  async differences(caller: Caller, input: ElmComparison): Promise<string[]> {
    if (input.stored === input.fresh) return [];
    const key = [input.syntax, sha256(input.stored), sha256(input.fresh)].join();
    try {
      const differences =
        this.compared.get(key) ??
        (await this.results.find<string[]>(key))?.value ??
        (await outsideWrites(key, () =>
          this.queue.admit(caller, () => this.compare(caller, input, key)),
        ));
      this.compared.set(key, differences);
      return differences;
    } catch (error) {
      if (!(error instanceof SandboxFailure)) throw error;
      return [`it cannot be read (${error.message})`];
    }
  }

  onApplicationShutdown(): void {
    this.sandbox.stop();
  }

  private async compare(caller: Caller, input: ElmComparison, key: string): Promise<string[]> {
    const value = await this.sandbox.run(elmDifferencesTask, input, this.budget());
    this.results.keep(caller, key, { value, texts: [] });
    return value;
  }

  private async translationOf(
    caller: Caller,
    sources: Sources,
    digest: string,
  ): Promise<Translation> {
    const known = this.finished.get(digest) ?? (await this.stored(digest));
    // Another request may start or finish it meanwhile.
    const make = async () =>
      this.finished.get(digest) ??
      joinOrDo(this.running.get(digest), () =>
        this.queue.admit(caller, () => this.start(caller, sources, digest)),
      );
    const preparations = currentPreparations();
    if (preparations === undefined) return known ?? make();
    // The write may have stored a model, which is gone when it has been rolled back.
    if (known === undefined && !preparations.has(digest))
      for (const model of sources.models)
        model.body ??= await preparations.once(`model ${model.digest}`, () =>
          this.sources.bodyOf(model.holder),
        );
    return preparations.outcomeOf(digest, make, known);
  }

  private async stored(digest: string): Promise<Translation | undefined> {
    const result = await this.results.find<WithoutElm>(digest);
    const translation = result && asTranslation(result);
    if (translation !== undefined) this.finished.set(digest, translation);
    return translation;
  }

  private start(caller: Caller, sources: Sources, digest: string): Promise<Translation> {
    const started = this.compile(caller, sources, digest).finally(() =>
      this.running.delete(digest),
    );
    this.running.set(digest, started);
    return started;
  }

  private async compile(caller: Caller, sources: Sources, digest: string): Promise<Translation> {
    const { cql, options, namespaces, includes, models } = sources;
    const job: TranslationJob = {
      cql,
      options,
      namespaces,
      includes: includes.map(({ via, ...supplied }) => supplied),
      models: models.map(({ holder, body, ...supplied }) => supplied),
    };
    const attempt = (input: TranslationJob) =>
      this.sandbox.run(translateTask, input, this.budget());
    try {
      const translation =
        (await attempt(job)) ??
        (await attempt({ ...job, modelBodies: await this.bodiesOf(models) }));
      if (translation === null) throw new Error('The compiler asked for models that it was given');
      this.finished.set(digest, translation);
      if (!translation.isBrokenOff) this.results.keep(caller, digest, asResult(translation));
      return translation;
    } catch (error) {
      if (!(error instanceof SandboxFailure)) throw error;
      const { maxCompileMs, maxCompileMb } = this.settings;
      const message = `The compiler was stopped: ${error.message}. It may take ${maxCompileMs} ms (--max-compile-ms) and ${maxCompileMb} MB (--max-compile-mb).`;
      const stopped: Translation = {
        diagnostics: [{ severity: 'error', rule: 'cql-limit', message, line: 1, column: 1 }],
      };
      this.finished.set(digest, stopped, { ttl: LIMIT_REMEMBERED_MS });
      return stopped;
    }
  }

  private async bodiesOf(models: Sources['models']): Promise<ModelBodies> {
    const bodies: ModelBodies = new Map();
    for (const { digest, holder, body } of models)
      bodies.set(digest, body ?? (await this.sources.bodyOf(holder)));
    return bodies;
  }

  private budget(): TimeBudget {
    return new TimeBudget(this.settings.maxCompileMs);
  }
}
