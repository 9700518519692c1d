// Reads the files of one case. What is wrong with one is a fault of the case, and refuses no push.
import { posix } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { kindByContent } from '../../../../fhir/files/file-kinds.js';
import { describeFindings } from '../../../../fhir/finding.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import { decodeText } from '../../../../fhir/text/text.js';
import { rootElementOf } from '../../../../fhir/xml/root-element.js';
import type { FileReader } from '../../../packaging/index.js';
import { misreadingsOf, type CaseResource } from '../../../test-cases/index.js';
import type { CaseFolder } from './case-folders.js';

/** By path, a file's bytes, or why they were not taken. */
export type ReceivedFiles = ReadonlyMap<string, Buffer | { refused: string }>;

export interface CaseFiles {
  resources: CaseResource[];
  /** Those that have a fault in their structure. They only hint at whose case it is. */
  malformed: CaseResource[];
  faults: string[];
}

/** Such as a QRDA document. XML with no namespace is more likely FHIR that lacks its own. */
const isForeignXml = (bytes: Buffer): boolean =>
  kindByContent(bytes) === 'xml' && Boolean(rootElementOf(decodeText(bytes))?.namespace);

const describeNoResource = (bytes: Buffer): string =>
  kindByContent(bytes) === 'xml'
    ? 'It is no FHIR resource. It needs xmlns="http://hl7.org/fhir".'
    : 'It is no FHIR resource. It needs a resourceType.';

export class CaseFileReader {
  constructor(
    private readonly reader: FileReader,
    private readonly received: ReceivedFiles,
    private readonly fhir: FhirRelease,
  ) {}

  async read(folder: CaseFolder): Promise<CaseFiles> {
    const found: CaseFiles = { resources: [], malformed: [], faults: [] };
    for (const path of folder.files) {
      const file = path.slice(folder.path.length + 1) || posix.basename(path);
      const content = this.received.get(path) ?? Buffer.alloc(0);
      if (Buffer.isBuffer(content)) await this.readInto(found, file, content);
      else found.faults.push(`${file}: ${content.refused}`);
    }
    return found;
  }

  private async readInto(found: CaseFiles, file: string, bytes: Buffer): Promise<void> {
    const { fhir } = this;
    const options = { fhir, keepsBundles: true };
    for await (const reading of this.reader.read({ name: file, content: [bytes] }, options)) {
      const blame = (cause: string) =>
        found.faults.push([file, reading.place, cause].filter(Boolean).join(': '));
      if ('refused' in reading) blame(reading.refused);
      else if ('resource' in reading && !reading.isMadeUp) {
        const { resource } = reading;
        const findings = misreadingsOf(resource, fhir);
        if (findings.length > 0) blame(describeFindings(findings));
        found[findings.length > 0 ? 'malformed' : 'resources'].push({ resource, file });
      } else if (!isForeignXml(bytes)) blame(describeNoResource(bytes));
      await nextTurn();
    }
  }
}
