import { Injectable } from '@nestjs/common';
import type { Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';

/** Where something was found among the files of one import. */
export interface Whereabouts {
  file: string;
  isBuiltCopy: boolean;
}

/** A source file whose text is kept out of memory until it is asked for. */
export interface PairableSource extends Whereabouts {
  loadText: () => Promise<string>;
}

/** A resource, and what the report is to say about how it came to be so. */
export interface NotedResource {
  resource: Resource;
  notes: string[];
}

/** Pairs the resources and source files of one import. All are added before the first is paired. */
export interface SourceMatcher {
  /** Throws a `Refusal` if the file cannot be read. */
  addSource(source: PairableSource): Promise<void>;
  addResource(resource: Resource, where: Whereabouts): void;
  pair(resource: Resource, where: Whereabouts): Promise<NotedResource>;
  /** Once all are paired. A built copy is `outranked` if its resource has a better source. */
  fateOf(source: PairableSource): 'paired' | 'outranked' | 'alone';
}

/** What a resource has in place of its source. */
export interface MissingSource {
  message: string;
  blocksRelease: boolean;
}

/** A type of resource whose main content is kept in a file beside it, as a Library's CQL is. */
export interface SourcePairing {
  resourceType: string;
  isSource(fileName: string): boolean;
  newMatcher(fhir: FhirRelease): SourceMatcher;
  missingSourceOf(resource: Resource): MissingSource | undefined;
  /** A stored resource with the source of `made`, which `SourceFormats` made from that file alone. */
  withSourceOf(stored: Resource, made: Resource, fhir: FhirRelease): NotedResource;
}

@Injectable()
export class SourcePairings {
  private readonly pairings: SourcePairing[] = [];

  register(pairing: SourcePairing): void {
    this.pairings.push(pairing);
  }

  ofResource({ resourceType }: Resource): SourcePairing | undefined {
    return this.pairings.find((pairing) => pairing.resourceType === resourceType);
  }

  ofFile(name: string): SourcePairing | undefined {
    return this.pairings.find((pairing) => pairing.isSource(name));
  }
}
