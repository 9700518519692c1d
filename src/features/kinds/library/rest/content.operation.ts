import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { namesRelease } from '../../../../core/artifacts/canonical-resolver.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import { formatCanonical } from '../../../../versioning/canonical.js';
import { contentOf } from '../attachments.js';

const CONTENT = declareOperation({
  name: 'content',
  description:
    "Gives one attachment's decoded bytes: by default the CQL, else the first that has data.",
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: ['Library'],
  parameters: {
    contentType: {
      type: 'code',
      documentation: 'The media type of the attachment, such as application/elm+json.',
    },
    index: { type: 'integer', documentation: 'Its place in Library.content, from 0.' },
  },
  returns: 'Binary',
});

@Injectable()
export class ContentOperation {
  constructor(private readonly bodies: ResourceBodies) {}

  @FhirOperation(CONTENT)
  async run({ target, input, query, method }: CallTo<typeof CONTENT>): Promise<FhirResponse> {
    const library = await target();
    const canonical =
      query.get('canonical') ?? formatCanonical(query.get('url') ?? '', query.get('version'));
    return {
      content: contentOf(await this.bodies.resourceOf(library), input, library),
      revision: library,
      headers: { 'cache-control': 'no-store' },
      isExactRelease: method !== 'POST' && namesRelease(canonical, library),
    };
  }
}
