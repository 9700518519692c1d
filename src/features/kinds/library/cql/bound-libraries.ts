import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../../core/access/permissions.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import { Dependencies } from '../../../../core/binding/dependencies.js';
import type { Origin } from '../../../../core/binding/referrers.js';
import { isError, type Finding } from '../../../../fhir/finding.js';
import type { Resource } from '../../../../fhir/json.js';
import type { CqlDefinitions } from '../../../../fhir/named-definitions.js';
import { CqlCheck } from './cql-check.js';
import { readableDefinitionsIn } from './definitions.js';

const COMPILE_RULE = /^cql-(syntax|semantics|include|model|limit)$/;

interface BoundLibrary {
  resource: Resource;
  origin: Origin;
  definitions: CqlDefinitions;
}

/** The Libraries in which another artifact's expressions are looked for. */
@Injectable()
export class BoundLibraries {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly bodies: ResourceBodies,
    private readonly cql: CqlCheck,
  ) {}

  /**
   * What `check` finds in the Libraries that `origin` names at a matching path. That is nothing
   * if one of them is missing or does not compile, since the fault is then the Library's own.
   */
  async findingsOf(
    caller: Caller,
    origin: Origin,
    path: RegExp,
    check: (libraries: CqlDefinitions[]) => Finding[],
  ): Promise<Finding[]> {
    const libraries = await this.namedAt(caller, origin, path);
    if (libraries.length === 0) return [];
    const findings = check(libraries.map(({ definitions }) => definitions));
    // One stray quote hides every name after it. An artifact that is in order waits for no compiler.
    for (const library of findings.length > 0 ? libraries : []) {
      const ofLibrary = await this.cql.inspect(library.resource, library.origin, caller);
      if (ofLibrary.some((it) => isError(it) && COMPILE_RULE.test(it.rule ?? ''))) return [];
    }
    return findings;
  }

  /** None unless the CQL of all can be read, since a name may be in any of them. */
  private async namedAt(caller: Caller, origin: Origin, place: RegExp): Promise<BoundLibrary[]> {
    const [direct = []] = await this.dependencies.direct(caller, [origin]);
    const libraries: BoundLibrary[] = [];
    for (const { artifact, scope } of direct.filter(({ path }) => place.test(path))) {
      if (artifact?.type !== 'Library') return [];
      const resource = await this.bodies.resourceOf(artifact);
      const definitions = readableDefinitionsIn(resource);
      if (definitions === undefined) return [];
      libraries.push({ resource, origin: { source: artifact, scope }, definitions });
    }
    return libraries;
  }
}
