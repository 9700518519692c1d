// This runs in the sandbox. An ExactNumber or a Refusal would not survive the cloning between
// threads, so resources travel as text and a refusal as its parts.
import { definitionsOf } from '../definitions.js';
import { Refusal, type RefusalKind } from '../errors.js';
import type { Finding } from '../finding.js';
import { stringifyJson, type Resource } from '../json.js';
import { parseJson } from '../json-parser.js';
import type { FhirRelease } from '../release.js';
import { ResourceEditor } from './fhirpath-editor.js';
import { readOperations } from './fhirpath-operations.js';
import { measure } from './json-values.js';
import { mapOperations } from './refusals.js';

export interface PatchRequest {
  resource: string;
  parameters: string;
  fhir: FhirRelease;
  maxDepth: number;
}

export type PatchReply = { resource: string } | { kind: RefusalKind; findings: readonly Finding[] };

const read = (text: string) => parseJson(text, { maxDepth: Infinity }) as Resource;

export function patch(request: PatchRequest): PatchReply {
  try {
    const operations = readOperations(read(request.parameters));
    const resource = read(request.resource);
    const editor = new ResourceEditor(resource, definitionsOf(request.fhir));
    mapOperations(operations, (operation) => editor.apply(operation));
    measure(resource, request.maxDepth);
    return { resource: stringifyJson(resource) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { kind: error.kind, findings: error.findings };
  }
}
