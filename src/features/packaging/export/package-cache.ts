import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { WHOLE_GRAPH } from '../../../core/binding/graph/graph.repository.js';
import { Database } from '../../../core/storage/database.js';
import { FreshCache } from '../../../core/storage/fresh-cache.js';
import type { Finding } from '../../../fhir/finding.js';
import { MEGABYTE, Settings } from '../../../settings.js';
import { IMPORTED_SIGNATURES } from '../../signatures/index.js';

// Beside the lookups' caches, so that a large package never pushes a lookup out.
const SHARE_OF_CACHE = { plans: 0.05, packages: 0.45 };
const BYTES_PER_ITEM = 1000;

/** What goes into a package, without the bodies. */
export interface PackagePlan {
  members: StoredResource[];
  /** Those whose test cases go with them. */
  tested: StoredResource[];
  findings: Finding[];
  missing: string[];
  builtInPackages: Record<string, string>;
  /** Nothing was left out or pinned by the request. */
  isWhole: boolean;
}

/** Any write can change any closure, so it drops all plans. The bytes of a plan change only with its signatures. */
@Injectable()
export class PackageCache {
  private readonly plans: FreshCache<PackagePlan>;
  private readonly packages: FreshCache<Buffer>;

  constructor(database: Database, { cacheMb }: Settings) {
    this.plans = new FreshCache(
      database,
      cacheMb * MEGABYTE * SHARE_OF_CACHE.plans,
      ({ members, findings }) => (members.length + findings.length) * BYTES_PER_ITEM,
    );
    this.packages = new FreshCache(
      database,
      cacheMb * MEGABYTE * SHARE_OF_CACHE.packages,
      (bytes) => bytes.length,
    );
    database.changes.subscribe((keys) => {
      const changed = new Set(keys);
      if (changed.has(WHOLE_GRAPH)) this.plans.clear();
      if (changed.has(IMPORTED_SIGNATURES)) this.packages.clear();
    });
  }

  /** `question` is all that the plan depends on, beside what is stored. */
  plan(question: readonly unknown[], make: () => Promise<PackagePlan>): Promise<PackagePlan> {
    return this.plans.get(JSON.stringify(question), make);
  }

  /** `form` is all that the bytes depend on, beside the plan. */
  bytes(
    { members, tested, ...rest }: PackagePlan,
    form: readonly unknown[],
    make: () => Promise<Buffer>,
  ): Promise<Buffer> {
    const content = JSON.stringify([
      members.map(({ key, revision }) => [key, revision]),
      rest,
      form,
    ]);
    return this.packages.get(createHash('sha256').update(content).digest('base64'), make);
  }
}
