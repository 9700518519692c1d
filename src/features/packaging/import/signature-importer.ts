import { Injectable } from '@nestjs/common';
import { may } from '../../../core/access/permissions.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import { Refusal } from '../../../fhir/errors.js';
import { collect, tooLarge } from '../../../fhir/text/byte-streams.js';
import { Settings } from '../../../settings.js';
import { isReleased } from '../../../versioning/status.js';
import {
  openSignature,
  Signatures,
  signedIn,
  type OpenedSignature,
} from '../../signatures/index.js';
import { isSignatureFile, signaturesIn } from '../archive/signature-files.js';
import type { Archive } from '../archive/unpack.js';
import type { ImportedArchive, ImportRun } from './import-run.js';

/** Keeps a package's signatures with its releases, so that they verify when they are exported again. */
@Injectable()
export class SignatureImporter {
  constructor(
    private readonly signatures: Signatures,
    private readonly resources: ResourceRepository,
    private readonly settings: Settings,
  ) {}

  async import(
    run: ImportRun,
    name: string,
    { files, spool }: Archive,
    { members }: ImportedArchive,
  ): Promise<void> {
    if (!may(run.caller, 'store-released') || run.options.asDraft) return;
    const { maxBodyBytes } = this.settings;
    const found: OpenedSignature[] = [];
    for (const file of files.filter(({ path }) => isSignatureFile(path))) {
      try {
        const bytes = await collect(spool.read(file), maxBodyBytes);
        if (bytes === undefined) throw tooLarge('The file', maxBodyBytes);
        for (const text of signaturesIn(bytes)) found.push(await openSignature(signedIn(text)));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        run.note('warnings', `${name}/${file.path}`, `${error.message} It is not kept.`);
      }
    }
    if (found.length === 0 || run.options.dryRun) return;
    run.afterwards(async () => {
      const stored = await this.resources.byKeys(members.map(([key]) => key));
      await this.signatures.keepImported(run.caller, stored.filter(isReleased), found);
    });
  }
}
