import { Injectable } from '@nestjs/common';
import { ByResourceType } from '../../core/artifacts/by-resource-type.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { Bindings } from '../../core/binding/bindings.js';
import type { Dependency } from '../../core/binding/dependency.js';
import type { CqlName } from '../../core/binding/graph/edge.js';
import type { ImportReport } from '../../fhir/files/import-report.js';
import type { Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import type { GuideFile, GuideIdentity, GuideItem } from './guide.js';

/** The version that a line of source text is to name. */
export interface NamedVersion {
  version: string;
  /** The line's namespace does not stand for the base that the artifact is under. */
  leavesNamespace: boolean;
}

/** Makes what a compiler adds to a resource. It needs no transaction. */
export interface Build {
  /** Of all that it reads beside the resource. */
  digest: string;
  /** The names that its source text includes, at any depth. */
  includes: string[];
  run(
    resource: Resource,
    isOutdated: boolean,
  ): Promise<{ resource: Resource; fault?: string | undefined }>;
}

/** A kind whose resources have source text, which a guide keeps in files of its own. */
export interface GuideKind {
  /** Whether `assemble` takes this file, in place of import's reader. */
  reads(path: string): boolean;
  /** Joins those files to the items, and gives all items. What is wrong goes into the report. */
  assemble(
    items: readonly GuideItem[],
    files: readonly GuideFile[],
    guide: GuideIdentity,
    report: ImportReport,
  ): GuideItem[];
  /** With other versions in its text. `ofInclude` gives nothing for a line that stays. */
  withVersions(
    resource: Resource,
    fhir: FhirRelease,
    own: string,
    ofInclude: (name: CqlName) => NamedVersion | undefined,
  ): Resource;
  withoutBuild(resource: Resource): Resource;
  /** Nothing if it has no source text. */
  prepareBuild(
    resource: Resource,
    stored: StoredResource,
    bindings: Bindings<Dependency>,
  ): Promise<Build | undefined>;
}

@Injectable()
export class GuideKinds extends ByResourceType<GuideKind> {}
