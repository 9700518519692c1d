import DataLoader from 'dataloader';
import type { Caller } from '../../core/access/permissions.js';
import type { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import type { Revision, StoredResource } from '../../core/artifacts/stored-resource.js';
import type { BindingScope } from '../../core/binding/binding-scope.js';
import { LimitExceeded } from '../../fhir/errors.js';
import { jsonBytes, type Resource } from '../../fhir/json.js';
import { parseStored } from '../../fhir/stored-json.js';
import type { TimeBudget } from '../../fhir/sandbox/sandbox.js';
import type { Settings } from '../../settings.js';
import { priceOfBody } from './prices.js';

/** An answer may hold this many times the bytes of the largest request. */
const ANSWER_FACTOR = 3;

/** What every field of an Artifact is resolved from. `contained` is set for a canonical with a fragment. */
export type ArtifactSource = StoredResource & {
  contained?: Resource;
  /** The pins or the lock that it was reached under. */
  scope?: BindingScope;
};

type Body = Revision & Pick<ArtifactSource, 'contained'>;

/** One GraphQL request: its caller, its batches, and what it has used of its limits. */
export class RequestContext {
  readonly fhirPathBudget: TimeBudget;
  private readonly loaders = new Map<string, DataLoader<never, unknown>>();
  private readonly loaded = new Map<string, Promise<Buffer>>();
  private readonly parsed = new WeakMap<Buffer, Resource>();
  private bytes = 0;
  private items = 0;
  private work = 0;

  constructor(
    readonly caller: Caller,
    private readonly bodies: ResourceBodies,
    private readonly settings: Settings,
  ) {
    this.fhirPathBudget = settings.fhirPathBudget();
  }

  /** Loads `key` together with all others of that `name` on this level. Nothing is kept: a mutation may follow. */
  batched<Key, Value>(
    name: string,
    key: Key,
    loadAll: (keys: readonly Key[]) => Promise<Value[]>,
  ): Promise<Value> {
    const loader =
      (this.loaders.get(name) as DataLoader<Key, Value> | undefined) ??
      new DataLoader(loadAll, { cache: false });
    this.loaders.set(name, loader);
    return loader.load(key);
  }

  bytesOf(source: Body): Promise<Buffer> {
    if (source.contained !== undefined) return Promise.resolve(jsonBytes(source.contained));
    const name = `${source.key} ${source.revision}`;
    let bytes = this.loaded.get(name);
    if (bytes === undefined) {
      this.spendBytes(source.size);
      this.loaded.set(
        name,
        (bytes = this.batched('bodies', source, (sources) => this.bodies.bytesOfAll(sources))),
      );
    }
    return bytes;
  }

  async resourceOf(source: ArtifactSource): Promise<Resource> {
    const bytes = await this.bytesOf(source);
    const resource = this.parsed.get(bytes) ?? parseStored(bytes);
    this.parsed.set(bytes, resource);
    return resource;
  }

  /** Counts what is loaded, and again what goes out, since aliases can ask for one body many times. */
  spendBytes(bytes: number): void {
    if ((this.bytes += bytes) <= 2 * ANSWER_FACTOR * this.settings.maxBodyBytes) return;
    throw new LimitExceeded(
      'The answer',
      `${ANSWER_FACTOR * this.settings.maxBodyMb} MB`,
      '--max-body-mb',
    );
  }

  /**
   * Call it before comparing or validating these. A caller with no token pays by their size, which
   * the estimate cannot know. Work that starts within the limit is done, so any one artifact is served.
   */
  async spendOn(...sources: (Body | undefined)[]): Promise<void> {
    if (this.caller.role !== undefined) return;
    const bodies = await Promise.all(sources.flatMap((it) => (it ? [this.bytesOf(it)] : [])));
    const { maxGraphqlCost } = this.settings;
    if (this.work >= maxGraphqlCost)
      throw new LimitExceeded(
        'The cost of what this query compares or validates with no token',
        String(maxGraphqlCost),
        '--max-graphql-cost',
      );
    for (const body of bodies) this.work += priceOfBody(body);
  }

  /** The cost of a query is estimated before it runs. This stops one whose lists prove far longer. */
  counted<T>(items: T[]): T[] {
    if ((this.items += items.length) <= this.settings.maxGraphqlCost) return items;
    throw new LimitExceeded(
      'The answer',
      `${this.settings.maxGraphqlCost} list items`,
      '--max-graphql-cost',
    );
  }
}
