import { bytesOf } from '../../../../fhir/attachment.js';
import { Refusal } from '../../../../fhir/errors.js';
import { quoted, type Finding } from '../../../../fhir/finding.js';
import {
  asObject,
  asString,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../../fhir/json.js';
import { parseStored } from '../../../../fhir/stored-json.js';
import { charsetOf, syntaxOf, type Syntax } from '../../../../fhir/text/media-type.js';
import { decodeText } from '../../../../fhir/text/text.js';
import { contentTypeOf } from '../attachments.js';
import { readModelSummary, type ModelSummary } from './model-info.js';

const TYPE_CODES = new Set<unknown>(['model-definition', 'model-information']);
const BASE64_TO_SNIFF = 8192;

export interface ModelAttachment extends ModelSummary {
  /** Its index in `Library.content`. */
  position: number;
  syntax: Syntax;
}

const isModelInfoLibrary = (library: Resource): boolean =>
  objectsIn(asObject(library.type)?.coding).some(({ code }) => TYPE_CODES.has(code));

/** Sources often lack `Library.type`, so the start of an attachment speaks for it too. */
function looksLikeModelInfo(attachment: JsonObject): boolean {
  const start = Buffer.from((asString(attachment.data) ?? '').slice(0, BASE64_TO_SNIFF), 'base64');
  return /<(\w+:)?modelInfo\s|^\W*modelInfo"|"typeInfo"/.test(
    start.toString('latin1').replaceAll('\0', ''),
  );
}

export const textOf = (attachment: JsonObject): string =>
  decodeText(bytesOf(attachment) ?? Buffer.alloc(0), charsetOf(contentTypeOf(attachment)));

/** The text of one attachment of a stored Library. */
export const textAt = (body: Uint8Array, position: number): string =>
  textOf(objectsIn(parseStored(Buffer.from(body)).content)[position] ?? {});

function disagreements([first, ...others]: readonly ModelAttachment[]): Finding[] {
  const label = ({ name, version }: ModelSummary) => `${quoted(name)} version ${quoted(version)}`;
  if (first === undefined) return [];
  return others
    .filter(({ name, version }) => name !== first.name || version !== first.version)
    .map((other) => ({
      severity: 'error',
      code: 'business-rule',
      rule: 'modelinfo-agreement',
      path: `Library.content[${other.position}]`,
      message: `This ModelInfo is of ${label(other)}, but content[${first.position}] is of ${label(first)}. They must describe the same model.`,
    }));
}

/** The ModelInfo documents in a Library, and what is wrong with them. */
export function modelAttachmentsOf(
  library: Resource,
  maxDepth: number,
): { models: ModelAttachment[]; findings: Finding[] } {
  const models: ModelAttachment[] = [];
  const findings: Finding[] = [];
  for (const [position, attachment] of objectsIn(library.content).entries()) {
    const syntax = syntaxOf(contentTypeOf(attachment));
    if (syntax === undefined || attachment.data === undefined) continue;
    const isExpected = isModelInfoLibrary(library) && !contentTypeOf(attachment).includes('elm+');
    if (!isExpected && !looksLikeModelInfo(attachment)) continue;
    try {
      models.push({ ...readModelSummary(textOf(attachment), syntax, maxDepth), position, syntax });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const message = `The ModelInfo document cannot be read. ${error.message}`;
      const path = `Library.content[${position}].data`;
      if (isExpected)
        findings.push({
          severity: 'error',
          code: 'structure',
          rule: 'modelinfo-document',
          path,
          message,
        });
    }
  }
  return { models, findings: [...findings, ...disagreements(models)] };
}
