import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { Dependencies } from '../../../core/binding/dependencies.js';
import type { Origin } from '../../../core/binding/referrers.js';
import { Inspectors, type Inspector } from '../../../core/validation/inspectors.js';
import { Refusal } from '../../../fhir/errors.js';
import { isError, type Finding } from '../../../fhir/finding.js';
import { objectsIn, type Resource } from '../../../fhir/json.js';
import { definitionsIn, type CqlDefinitions } from '../library/index.js';
import { missingPopulations, NO_LIBRARY, undefinedCriteria } from './criteria-findings.js';
import { criteriaOf } from './criteria.js';

export const LIBRARY_PATH = /^Measure\.(group\[\d+\]\.)?library\[/;
const COMPILE_RULE = /^cql-(syntax|semantics|include|model|limit)$/;

interface BoundLibrary {
  resource: Resource;
  origin: Origin;
  definitions: CqlDefinitions;
}

const namesLibrary = (measure: Resource): boolean =>
  [measure, ...objectsIn(measure.group)].some(({ library }) => library !== undefined);

export function readableDefinitionsIn(library: Resource): CqlDefinitions | undefined {
  try {
    return definitionsIn(library);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** Finds what keeps a Measure from being computed, unless the fault is its Library's own. */
@Injectable()
export class CriteriaCheck implements Inspector {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly bodies: ResourceBodies,
    private readonly inspectors: Inspectors,
  ) {
    inspectors.register(this, 'kind');
  }

  async inspect(measure: Resource, origin: Origin, caller: Caller): Promise<Finding[]> {
    if (measure.resourceType !== 'Measure') return [];
    return [...missingPopulations(measure), ...(await this.ofCriteria(measure, origin, caller))];
  }

  private async ofCriteria(measure: Resource, origin: Origin, caller: Caller): Promise<Finding[]> {
    const criteria = criteriaOf(measure);
    if (criteria.length === 0) return [];
    if (!namesLibrary(measure)) return [NO_LIBRARY];
    const libraries = await this.librariesOf(origin, caller);
    if (libraries.length === 0) return [];
    const findings = undefinedCriteria(
      criteria,
      libraries.map(({ definitions }) => definitions),
    );
    // One stray quote hides every name after it. A Measure that is in order waits for no compiler.
    for (const library of findings.length > 0 ? libraries : [])
      if (!(await this.compiles(library, caller))) return [];
    return findings;
  }

  /** None unless the CQL of all can be read, since a name may be in any of them. */
  private async librariesOf(origin: Origin, caller: Caller): Promise<BoundLibrary[]> {
    const [direct = []] = await this.dependencies.direct(caller, [origin]);
    const libraries: BoundLibrary[] = [];
    for (const { artifact, scope } of direct.filter(({ path }) => LIBRARY_PATH.test(path))) {
      if (artifact?.type !== 'Library') return [];
      const resource = await this.bodies.resourceOf(artifact);
      const definitions = readableDefinitionsIn(resource);
      if (definitions === undefined) return [];
      libraries.push({ resource, origin: { source: artifact, scope }, definitions });
    }
    return libraries;
  }

  private async compiles({ resource, origin }: BoundLibrary, caller: Caller): Promise<boolean> {
    for (const inspector of this.inspectors.all) {
      const findings = await inspector.inspect(resource, origin, caller);
      if (findings.some((it) => isError(it) && COMPILE_RULE.test(it.rule ?? ''))) return false;
    }
    return true;
  }
}
