import { Injectable } from '@nestjs/common';
import type { CaseCounts } from '../../contract/change-sets.js';
import type { Caller } from '../../core/access/permissions.js';
import { Teams } from '../../core/access/teams/teams.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import type { TestCaseContent } from '../../core/evaluation/test-case.js';

import type { FileNote } from '../../fhir/files/note-groups.js';
import type { FhirRelease } from '../../fhir/release.js';
import { ArtifactCases } from './artifact-cases.js';
import { CaseWriter } from './case-writer.js';
import { CaseRepository } from './storage/case.repository.js';
import type { CaseRow } from './storage/test.entities.js';
import { isPresent } from './test-case.js';

/** A test case that was read from a guide's folder. */
export interface GuideCase {
  /** Of a Library or a Measure among the guide's items. */
  url: string;
  /** That of its folder. No other case of the url has it. */
  name: string;
  /** The path of its folder, or of the one file that it is. */
  file: string;
  content: TestCaseContent;
  digest: string;
}

/** As much of a guide as its cases need. */
export interface TestedGuide {
  fhir: FhirRelease;
  key: string;
  cases: readonly GuideCase[];
}

/** Holds the stored cases to those in a guide's folder. One that was made on the server stays. */
@Injectable()
export class PushedCases {
  constructor(
    private readonly repository: CaseRepository,
    private readonly writer: CaseWriter,
    private readonly artifactCases: ArtifactCases,
    private readonly teams: Teams,
  ) {}

  /** Whether the folder's cases are other than those that a release has locked of it. */
  async differFrom(release: StoredResource, guide: TestedGuide): Promise<boolean> {
    const locked = await this.artifactCases.lockedIn(release);
    if (locked === undefined) return false;
    const pushed = guide.cases.filter(({ url }) => url === release.url);
    const [before, names] = [
      new Map(locked.map((it) => [it.name, it.digest])),
      new Set(pushed.map(({ name }) => name)),
    ];
    return (
      pushed.some(({ name, digest }) => before.get(name) !== digest) ||
      locked.some((it) => it.guide === guide.key && !names.has(it.name))
    );
  }

  /** `urls` are those of the guide's Libraries and Measures. Call it inside a transaction. */
  async store(
    caller: Caller,
    guide: TestedGuide,
    urls: readonly string[],
    warnings: FileNote[],
  ): Promise<CaseCounts> {
    const { fhir } = guide;
    const rows = await this.repository.ofUrls(fhir, urls);
    const left = new Map(rows.map((row) => [`${row.url} ${row.name}`, row]));
    const counts: CaseCounts = { added: 0, changed: 0, removed: 0, unchanged: 0 };
    const teams = await this.teams.rules();
    const isEditedHere = (row?: CaseRow) => row?.digest && row.digest !== row.pushedDigest;
    for (const { url, name, file, content, digest } of guide.cases) {
      const row = left.get(`${url} ${name}`);
      left.delete(`${url} ${name}`);
      const isSame = row?.digest === digest;
      counts[isSame ? 'unchanged' : row?.digest ? 'changed' : 'added']++;
      if (!isSame && isEditedHere(row))
        warnings.push({
          file,
          reason: 'It replaces a test case that was written or edited on the server.',
        });
      if (isSame && !isEditedHere(row) && row.guide === guide.key && row.file === file) continue;
      if (isSame && !teams.may(caller, 'edit', [row])) continue;
      const place = { ...row, fhir, url, name, guide: guide.key, file, pushedDigest: digest };
      await this.writer.save(caller, place, content, digest);
    }
    for (const row of [...left.values()].filter(isPresent).filter((it) => it.guide === guide.key)) {
      counts.removed++;
      if (isEditedHere(row))
        warnings.push({
          file: row.file ?? '.',
          reason: 'It is gone, so its test case is removed, with the edits made on the server.',
        });
      await this.writer.remove(caller, row);
    }
    return counts;
  }
}
