import { Injectable } from '@nestjs/common';
import type { Json, Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';

/** An imported text file that is no FHIR resource. */
export interface SourceFile {
  name: string;
  bytes: Buffer;
  text: string;
  json?: Json | undefined;
  xmlRoot?: { name: string; namespace: string } | undefined;
  fhir: FhirRelease;
  /** The base of the urls that are made up for it. */
  base: string | undefined;
  /** It has none of its own. */
  status: 'draft' | 'active';
}

/** Gives the resource that a file stands for, or nothing if the file is not of this format. */
export type SourceFormat = (file: SourceFile) => Resource | undefined;

/** No file is of two formats, so their order does not matter. */
@Injectable()
export class SourceFormats {
  private readonly formats: SourceFormat[] = [];

  register(format: SourceFormat): void {
    this.formats.push(format);
  }

  read(file: SourceFile): Resource | undefined {
    return this.formats.reduce<Resource | undefined>(
      (found, format) => found ?? format(file),
      undefined,
    );
  }
}
