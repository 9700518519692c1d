import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { demand, maySee, type Caller } from '../../../../core/access/permissions.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import {
  describeResource,
  type StoredResource,
} from '../../../../core/artifacts/stored-resource.js';
import { NotFound, NotSupported } from '../../../../fhir/errors.js';
import { quoted } from '../../../../fhir/finding.js';
import { labelOf, type FhirRelease } from '../../../../fhir/release.js';
import { Sandbox, SandboxFailure, TimeBudget } from '../../../../fhir/sandbox/sandbox.js';
import type { Syntax } from '../../../../fhir/text/media-type.js';
import { Settings } from '../../../../settings.js';
import { isAlgorithmCode } from '../../../../versioning/algorithms.js';
import { parseCanonical } from '../../../../versioning/canonical.js';
import { orderVersions } from '../../../../versioning/ordering.js';
import { rangeMatcher } from '../../../../versioning/range.js';
import { latestOf } from '../../../../versioning/status.js';
import { contentOf, type Content } from '../attachments.js';
import { textAt } from './model-attachments.js';
import { readModelTypes, type ModelType } from './model-info.js';
import { ModelInfoRepository, type HeldModel } from './model-info.repository.js';
import { convertTask } from './sandbox-tasks.js';

const PARSED_MODELS_KEPT = 4;

export interface ModelQuestion {
  name: string;
  version?: string | undefined;
  /** The canonical of the Library to take it from. */
  url?: string | undefined;
  format?: Syntax | undefined;
}

/** A Library's algorithm speaks for the model's versions only when it numbers itself the same way. */
function asVersion(model: HeldModel) {
  const { status, date, algorithm, version } = model.library;
  const applies = algorithm !== null && isAlgorithmCode(algorithm) && version === model.version;
  return { model, version: model.version, status, date, algorithm: applies ? algorithm : null };
}

/** Finds ModelInfo documents by the name and version inside them. */
@Injectable()
export class ModelInfos {
  private readonly parsed = new LRUCache<string, ModelType[]>({ max: PARSED_MODELS_KEPT });
  private readonly converted = new LRUCache<string, Buffer>({ max: PARSED_MODELS_KEPT });
  private readonly converter = new Sandbox();

  constructor(
    private readonly repository: ModelInfoRepository,
    private readonly bodies: ResourceBodies,
    private readonly settings: Settings,
  ) {}

  async find(
    caller: Caller,
    fhir: FhirRelease,
    { name, version, url, format }: ModelQuestion,
  ): Promise<HeldModel> {
    demand(caller, 'read');
    const source = url === undefined ? undefined : parseCanonical(url);
    const isSource = (library: StoredResource) =>
      source === undefined ||
      (library.url === source.url && (source.version ?? library.version) === library.version);
    const held = (await this.repository.named(fhir, name)).filter(
      ({ library }) => maySee(caller, library) && isSource(library),
    );

    const { newestFirst, algorithm } = await orderVersions(
      held.map(asVersion),
      this.settings.fhirPathBudget(),
    );
    const exact = newestFirst.filter((entry) => (version ?? entry.version) === entry.version);
    const inRange = rangeMatcher(version ?? '', algorithm.name);
    const winner = latestOf(
      exact.length > 0 ? exact : newestFirst.filter((entry) => inRange?.(entry.version)),
    )?.model;
    if (winner === undefined) {
      const where = `in FHIR ${labelOf(fhir)}${url === undefined ? '' : ` at ${quoted(url)}`}`;
      if (held.length === 0)
        throw new NotFound(`No Library ${where} holds a ModelInfo named ${quoted(name)}.`);
      const versions = [...new Set(newestFirst.map((entry) => entry.version || '(no version)'))];
      throw new NotFound(
        `The ModelInfo ${name} has no version ${quoted(version ?? '')}. Its versions are: ${versions.join(', ')}.`,
      );
    }

    const forms = held.filter(
      (model) => model.library.key === winner.library.key && model.version === winner.version,
    );
    return forms.find(({ syntax }) => syntax === (format ?? 'xml')) ?? winner;
  }

  heldBy(libraries: readonly StoredResource[]): Promise<(HeldModel | undefined)[]> {
    return this.repository.heldBy(libraries);
  }

  /** The stored bytes, unless another format is asked for. */
  async documentOf(model: HeldModel, format = model.syntax): Promise<Content> {
    const { library, position, syntax } = model;
    if (format === syntax)
      return contentOf(await this.bodies.resourceOf(library), { index: position }, library);

    const key = `${library.digest} ${position}`;
    const bytes = this.converted.get(key) ?? Buffer.from(await this.convert(model));
    this.converted.set(key, bytes);
    return { contentType: `application/${format}`, bytes };
  }

  async typesOf(
    { library, position, syntax }: HeldModel,
    loadBody: () => Promise<Buffer>,
  ): Promise<ModelType[]> {
    const key = `${library.digest} ${position}`;
    const known = this.parsed.get(key);
    if (known !== undefined) return known;
    const body = await loadBody();
    // Others may have asked for the same document while the body was loading.
    const types = this.parsed.get(key) ?? readModelTypes(textAt(body, position), syntax, Infinity);
    this.parsed.set(key, types);
    return types;
  }

  private async convert(model: HeldModel): Promise<string> {
    const input = {
      text: textAt(await this.bodies.bytesOf(model.library), model.position),
      syntax: model.syntax,
    };
    try {
      return await this.converter.run(
        convertTask,
        input,
        new TimeBudget(this.settings.maxCompileMs),
      );
    } catch (error) {
      if (!(error instanceof SandboxFailure)) throw error;
      throw new NotSupported(
        `${describeResource(model.library)} holds this ModelInfo as ${model.syntax}, and it cannot be converted: ${error.message}.`,
        'not-acceptable',
      );
    }
  }
}
