import { Refusal } from '../errors.js';
import { stringifyJson, type Resource } from '../json.js';
import { parseJson } from '../json-parser.js';
import type { FhirRelease } from '../release.js';
import { runSandboxed, SandboxFailure, type TimeBudget } from '../sandbox/sandbox.js';
import type { PatchRequest } from './fhirpath-task.js';
import { DEFAULT_PATCH_OPTIONS } from './refusals.js';
import { patchTask } from './sandbox-tasks.js';

/** Applies a FHIRPath Patch to a copy. The result is yet to be checked as any write is. */
export async function applyFhirPathPatch(
  resource: Resource,
  parameters: Resource,
  fhir: FhirRelease,
  budget: TimeBudget,
  { maxDepth } = DEFAULT_PATCH_OPTIONS,
): Promise<Resource> {
  const input: PatchRequest = {
    resource: stringifyJson(resource),
    parameters: stringifyJson(parameters),
    fhir,
    maxDepth,
  };
  const reply = await runSandboxed(patchTask, input, budget).catch((error: unknown) => {
    if (!(error instanceof SandboxFailure)) throw error;
    const message = `The patch was stopped: ${error.message}.`;
    throw new Refusal('too-large', { code: 'too-costly', message });
  });
  if ('findings' in reply) throw new Refusal(reply.kind, reply.findings);
  return parseJson(reply.resource, { maxDepth }) as Resource;
}
