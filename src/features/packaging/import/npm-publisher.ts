import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { demand, type Caller } from '../../../core/access/permissions.js';
import { BadParameter, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { checksumFault } from '../archive/checksums.js';
import { inChunks, Publications } from '../registry/publications.js';
import { Importer } from './importer.js';

export const NEVER_CHANGED = 'A published version is never changed, deprecated or removed.';

/** As much as is read of what `npm publish` sends. */
export const NpmPublication = z.object({
  name: z.string(),
  'dist-tags': z.record(z.string(), z.string()).optional(),
  versions: z.record(
    z.string(),
    z.object({
      dist: z.object({ shasum: z.string(), integrity: z.string() }).partial().optional(),
    }),
  ),
  _attachments: z.record(z.string(), z.object({ data: z.string() })).optional(),
});

/** Stores the archive of an `npm publish` and puts it in the registry, or does neither. */
@Injectable()
export class NpmPublisher {
  constructor(
    private readonly importer: Importer,
    private readonly publications: Publications,
  ) {}

  /** Gives `NAME@VERSION`, and what the publisher should know. */
  async publish(
    caller: Caller,
    name: string,
    sent: z.infer<typeof NpmPublication>,
  ): Promise<{ id: string; notices: string[] }> {
    demand(caller, 'store-released');
    if (sent.name !== name)
      throw new BadParameter(`The body is for ${quoted(sent.name)}, not for ${quoted(name)}.`);
    const [only, ...others] = Object.entries(sent.versions);
    const [, attachment] =
      Object.entries(sent._attachments ?? {}).find(([file]) => file.endsWith('.tgz')) ?? [];
    if (only === undefined || others.length > 0 || attachment === undefined)
      throw new BadParameter(`Send one new version with its archive. ${NEVER_CHANGED}`);

    const [version, { dist = {} }] = only;
    const id = `${name}@${version}`;
    const bytes = Buffer.from(attachment.data, 'base64');
    const fault = await checksumFault([bytes], dist);
    if (fault !== undefined) throw new BadParameter(`The archive of ${id} is damaged: ${fault}.`);
    if (await this.publications.find(name, version))
      throw new Refusal('conflict', {
        code: 'duplicate',
        message: `${id} is already published, and a published version never changes. Use another version.`,
      });

    const { refused, warnings } = await this.importer.import(
      caller,
      [{ name: id, kind: 'archive', content: inChunks(bytes) }],
      { fhir: 'r4', fhirIsDefault: true, atomic: true, publishAs: { name, version } },
    );
    if (refused.length > 0)
      throw new Refusal(
        'invalid',
        refused.map(({ file, reason }) => ({
          severity: 'error',
          code: 'invalid',
          message: `${file}: ${reason}`,
        })),
      );
    const hasTag = Object.keys(sent['dist-tags'] ?? {}).some((tag) => tag !== 'latest');
    const notices = [
      ...(hasTag ? ['Tags are not kept: "latest" is always the highest release.'] : []),
      ...warnings.map(({ file, reason }) => `${file}: ${reason}`),
    ];
    return { id, notices };
  }
}
