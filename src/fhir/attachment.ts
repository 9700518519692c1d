import { createHash } from 'node:crypto';
import type { Finding } from './finding.js';
import { asString, type JsonObject } from './json.js';
import type { FhirRelease } from './release.js';

const sha1 = (bytes: Buffer): Buffer => createHash('sha1').update(bytes).digest();

/** The decoded data, unless the attachment only points to it. */
export function bytesOf(attachment: JsonObject): Buffer | undefined {
  const data = asString(attachment.data);
  return data === undefined ? undefined : Buffer.from(data, 'base64');
}

export function attachmentOf(bytes: Buffer, contentType: string, fhir: FhirRelease): JsonObject {
  return {
    contentType,
    data: bytes.toString('base64'),
    // In R5 the size is an integer64, which JSON carries as a string.
    size: fhir === 'r5' ? String(bytes.length) : bytes.length,
    hash: sha1(bytes).toString('base64'),
  };
}

/** Holds `size` and `hash` against the data, which must be valid base64. */
export function checkAttachment(attachment: JsonObject, path: string): Finding[] {
  const { size, hash } = attachment;
  const bytes = size === undefined && hash === undefined ? undefined : bytesOf(attachment);
  if (bytes === undefined) return [];

  const findings: Finding[] = [];
  const mismatch = (name: string, message: string) =>
    findings.push({
      severity: 'error',
      code: 'value',
      rule: `attachment-${name}`,
      path: `${path}.${name}`,
      message,
    });
  if ((typeof size === 'number' || typeof size === 'string') && Number(size) !== bytes.length) {
    mismatch(
      'size',
      `The size is given as ${size}, but the data decodes to ${bytes.length} bytes.`,
    );
  }
  if (typeof hash === 'string' && !sha1(bytes).equals(Buffer.from(hash, 'base64'))) {
    mismatch(
      'hash',
      `The hash is not the data's SHA-1, which is ${sha1(bytes).toString('base64')}.`,
    );
  }
  return findings;
}
