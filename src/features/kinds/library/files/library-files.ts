// How the files that stand for a Library are read, by the server's import and by `canonry validate`.
import { quoted } from '../../../../fhir/finding.js';
import type { Resource } from '../../../../fhir/json.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import type {
  MissingSource,
  NotedResource,
  SourceFormats,
  SourcePairings,
} from '../../../packaging/index.js';
import { elmIn, withoutElm } from '../cql/cql-attachments.js';
import { readableCqlOf } from '../library-references.js';
import { libraryFromModelInfo } from '../models/model-info-file.js';
import { isCqlFile, libraryFromCql } from './cql-file.js';
import { CqlMatcher } from './cql-matcher.js';
import { cqlAttachmentOf, placeholderIn, withCqlText } from './cql-pairing.js';

export function missingCqlOf(library: Resource): MissingSource | undefined {
  const placeholder = placeholderIn(library);
  if (placeholder === undefined) return undefined;
  // HL7 itself has released Libraries whose url names a file that is published beside them.
  const isPublishedBeside =
    cqlAttachmentOf(library)?.url === placeholder &&
    cqlAttachmentOf(library)?.id === undefined &&
    !/[\\/]/.test(placeholder);
  return {
    message: `The Library has no CQL, only a placeholder for ${quoted(placeholder)}. Import it together with that file.`,
    blocksRelease: !isPublishedBeside,
  };
}

/** A draft keeps even its ELM, since the gates stop its release until that is renewed. */
export function withCqlOf(stored: Resource, made: Resource, fhir: FhirRelease): NotedResource {
  const resource = withCqlText(stored, readableCqlOf(made)?.cql ?? '', fhir);
  if (resource === stored || elmIn(resource).length === 0) return { resource, notes: [] };
  if (resource.status === 'active')
    return {
      resource: withoutElm(resource),
      notes: ["The draft's ELM was of its old CQL, and is left out. $compile makes it anew."],
    };
  return {
    resource,
    notes: ["The draft's ELM is still of its old CQL. Renew it with $compile and store=true."],
  };
}

export function registerLibraryFiles(
  formats: SourceFormats,
  pairings: SourcePairings,
  maxDepth: number,
): void {
  formats.register((file) => libraryFromModelInfo(file, maxDepth));
  formats.register(libraryFromCql);
  pairings.register({
    resourceType: 'Library',
    isSource: isCqlFile,
    newMatcher: (fhir) => new CqlMatcher(fhir),
    missingSourceOf: missingCqlOf,
    withSourceOf: withCqlOf,
  });
}
