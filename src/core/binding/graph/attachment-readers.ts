import { Injectable } from '@nestjs/common';
import type { Resource } from '../../../fhir/json.js';
import type { Edge } from './edge.js';

/** A CQL library or a model in an attachment, by the name and version inside it. */
export interface Offer {
  /** Of the edges that can mean it. */
  form: 'include' | 'model';
  name: string;
  version?: string | undefined;
  /** Its index in `Library.content`. */
  position: number;
  /** Of its text. */
  digest: string;
}

export interface AttachmentContent {
  edges: Edge[];
  offers: Offer[];
}

/** Where a kind that can read its attachments tells the graph what they name and offer. */
@Injectable()
export class AttachmentReaders {
  private readonly readers: ((resource: Resource) => AttachmentContent)[] = [];

  register(reader: (resource: Resource) => AttachmentContent): void {
    this.readers.push(reader);
  }

  read(resource: Resource): AttachmentContent {
    const contents = this.readers.map((reader) => reader(resource));
    return {
      edges: contents.flatMap(({ edges }) => edges),
      offers: contents.flatMap(({ offers }) => offers),
    };
  }
}
