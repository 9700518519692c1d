import { Injectable } from '@nestjs/common';
import type { Resource } from '../../../fhir/json.js';
import { parseStored } from '../../../fhir/json-parser.js';
import type { Caller } from '../../access/permissions.js';
import { ResourceBodies } from '../../artifacts/resource-bodies.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import { Dependencies } from '../dependencies.js';
import { demandChecksMet } from '../dependency.js';
import { Manifests, type Pinning } from '../manifests/manifests.js';
import { ModuleDefinition } from './module-definition.js';

// They have no data requirements, and are most of a closure's bytes.
const TERMINOLOGY = new Set(['ValueSet', 'CodeSystem', 'ConceptMap', 'NamingSystem']);

@Injectable()
export class DataRequirements {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly manifests: Manifests,
    private readonly bodies: ResourceBodies,
  ) {}

  /** The module-definition Library of all that a root and its closure declare. */
  async of(caller: Caller, root: StoredResource, pinning: Pinning): Promise<Resource> {
    const scope = await this.manifests.scopeFor(caller, root.fhir, pinning);
    const closure = await this.dependencies.closure(caller, { source: root, scope });
    demandChecksMet(closure);
    const definition = new ModuleDefinition(root, closure);
    const members = closure.members.filter(
      ({ type, status }) => status !== null && !TERMINOLOGY.has(type),
    );
    const bodies = await this.bodies.bytesOfAll(members);
    for (const [index, member] of members.entries())
      definition.add(member, parseStored(bodies[index] as Buffer));
    return definition.toLibrary();
  }
}
