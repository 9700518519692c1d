import { Injectable } from '@nestjs/common';
import { Refusal } from '../../fhir/errors.js';
import { isError } from '../../fhir/finding.js';
import type { Resource } from '../../fhir/json.js';
import type { Caller } from '../access/permissions.js';
import { ByResourceType } from '../artifacts/by-resource-type.js';
import { describeResource } from '../artifacts/stored-resource.js';
import type { Closure } from './dependency.js';
import type { Origin } from './referrers.js';

/**
 * CRMI's two forms of an artifact: the computable one that an author writes, such as CQL or a value
 * set's rules, and the executable one that is made from it, such as ELM or an expansion.
 */
export type Form = 'computable' | 'executable';

/** The forms of one resource type. */
export interface ArtifactForm {
  has(resource: Resource, form: Form): boolean;
  without(resource: Resource, form: Form): Resource;
  /** Makes the executable form from the computable one. Refuses if it cannot. */
  withExecutable(caller: Caller, origin: Origin, resource: Resource): Promise<Resource>;
}

@Injectable()
export class ArtifactForms extends ByResourceType<ArtifactForm> {}

/** With the executable form, if it lacks that. `fault` says why it could not be made. */
export async function madeExecutable(
  form: ArtifactForm,
  caller: Caller,
  origin: Origin,
  resource: Resource,
): Promise<{ resource: Resource; fault?: string }> {
  if (form.has(resource, 'executable') || !form.has(resource, 'computable')) return { resource };
  try {
    return { resource: await form.withExecutable(caller, origin, resource) };
  } catch (error) {
    if (!(error instanceof Refusal) || ['unavailable', 'too-many-requests'].includes(error.kind))
      throw error;
    const cause = error.findings.find(isError)?.message ?? error.message;
    const fault = `${describeResource(origin.source)} has only its computable form. ${cause}`;
    return { resource, fault };
  }
}

/** By its key, each member of a closure with the way by which it was first reached. */
export function originsIn({ dependencies }: Closure, root: Origin): Map<number, Origin> {
  const origins = new Map([[root.source.key, root]]);
  for (const { artifact: source, scope, followed } of dependencies)
    if (source && followed && !origins.has(source.key)) origins.set(source.key, { source, scope });
  return origins;
}
