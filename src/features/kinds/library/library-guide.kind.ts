import { Injectable } from '@nestjs/common';
import { systemUser } from '../../../core/access/permissions.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Bindings } from '../../../core/binding/bindings.js';
import type { Dependency } from '../../../core/binding/dependency.js';
import type { CqlName } from '../../../core/binding/graph/edge.js';
import { bytesOf } from '../../../fhir/attachment.js';
import type { ImportReport } from '../../../fhir/files/import-report.js';
import { isError } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import { withoutDraftSuffix } from '../../../versioning/status.js';
import {
  GuideKinds,
  type Build,
  type GuideFile,
  type GuideIdentity,
  type GuideItem,
  type GuideKind,
  type NamedVersion,
} from '../../guides/index.js';
import { compiledLibrary, dependenciesOf, withElmRenewed } from './cql/compiled-library.js';
import { elmIn, withoutElm } from './cql/cql-attachments.js';
import { renamedCql, withRenamedCql } from './cql/cql-renaming.js';
import type { Identifier } from './cql/header.js';
import type { Sources } from './cql/source-gatherer.js';
import { CqlSources, digestOfSources } from './cql/sources.js';
import type { Output } from './cql/translation.js';
import { Translations } from './cql/translations.js';
import { assembleLibraries, isLibrarySource } from './files/guide-libraries.js';
import { readableCqlOf } from './library-references.js';

const COMPILER = systemUser('cql');

/** What is special about a Library in a guide's folder: its CQL is a file, and its ELM is made from that. */
@Injectable()
export class LibraryGuideKind implements GuideKind {
  readonly reads = isLibrarySource;
  readonly withoutBuild = withoutElm;

  constructor(
    private readonly sources: CqlSources,
    private readonly translations: Translations,
    private readonly settings: Settings,
    kinds: GuideKinds,
  ) {
    kinds.register('Library', this);
  }

  assemble(
    items: readonly GuideItem[],
    files: readonly GuideFile[],
    guide: GuideIdentity,
    report: ImportReport,
  ): GuideItem[] {
    return assembleLibraries(items, files, guide, report, this.settings.maxDepth);
  }

  withVersions(
    library: Resource,
    fhir: FhirRelease,
    own: string,
    ofInclude: (name: CqlName) => NamedVersion | undefined,
  ): Resource {
    const source = readableCqlOf(library);
    if (source === undefined) return library;
    // A line that says `1.0.0-draft` stays, and the release moves it.
    const becomes = (
      { name, version: written }: Identifier,
      { version, leavesNamespace }: NamedVersion,
    ) => ({
      name,
      version:
        version === written || version === '' ? (written ?? '') : withoutDraftSuffix(version),
      leavesNamespace,
    });
    const cql = renamedCql(
      source,
      becomes(source.header.library ?? { name: '' }, { version: own, leavesNamespace: false }),
      (line) => {
        const to = ofInclude(line);
        return to && becomes(line, to);
      },
    );
    return cql === source.cql ? library : withRenamedCql(library, source, cql, fhir);
  }

  async prepareBuild(
    library: Resource,
    stored: StoredResource,
    bindings: Bindings<Dependency>,
  ): Promise<Build | undefined> {
    const cql = readableCqlOf(library);
    if (cql === undefined) return undefined;
    const sources = await this.sources.withDraftModels(
      await this.sources.gatherFrom(bindings, stored, cql),
    );
    return {
      digest: digestOfSources(sources) + JSON.stringify(sources.named),
      includes: sources.includes.map(({ name }) => name),
      run: (resource, isOutdated) => this.built(resource, sources, stored.fhir, isOutdated),
    };
  }

  /** What the author's tooling made is kept as long as it is of this CQL, since it says more than ours does. */
  private async built(
    library: Resource,
    sources: Sources,
    fhir: FhirRelease,
    isOutdated: boolean,
  ): ReturnType<Build['run']> {
    const { output, diagnostics } = await this.translations.translate(COMPILER, sources);
    if (output === undefined) {
      const { line = 1, column = 1, message = '' } = diagnostics.find(isError) ?? {};
      const fault = `Line ${line}, column ${column}: ${message}`;
      return { resource: isOutdated ? withoutElm(library) : library, fault };
    }
    if (isOutdated || elmIn(library).length === 0)
      return { resource: compiledLibrary(library, output, dependenciesOf(sources, output), fhir) };
    if (await this.hasCurrentElm(library, output)) return { resource: library };
    return { resource: { ...library, content: withElmRenewed(library, output, fhir) } };
  }

  private async hasCurrentElm(library: Resource, { elm }: Output): Promise<boolean> {
    for (const { syntax, attachment } of elmIn(library)) {
      const stored = bytesOf(attachment)?.toString() ?? '';
      if (
        (await this.translations.differences(COMPILER, { syntax, stored, fresh: elm[syntax] }))
          .length > 0
      )
        return false;
    }
    return true;
  }
}
