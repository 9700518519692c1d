import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../core/access/permissions.js';
import type { Origin } from '../../../core/binding/referrers.js';
import { Inspectors, type Inspector } from '../../../core/validation/inspectors.js';
import type { Finding } from '../../../fhir/finding.js';
import { objectsIn, type Resource } from '../../../fhir/json.js';
import { BoundLibraries } from '../library/index.js';
import { missingPopulations, NO_LIBRARY, undefinedCriteria } from './criteria-findings.js';
import { criteriaOf } from './criteria.js';

export const LIBRARY_PATH = /^Measure\.(group\[\d+\]\.)?library\[/;

const namesLibrary = (measure: Resource): boolean =>
  [measure, ...objectsIn(measure.group)].some(({ library }) => library !== undefined);

/** Finds what keeps a Measure from being computed, unless the fault is its Library's own. */
@Injectable()
export class CriteriaCheck implements Inspector {
  constructor(
    private readonly libraries: BoundLibraries,
    inspectors: Inspectors,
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
    return this.libraries.findingsOf(caller, origin, LIBRARY_PATH, (libraries) =>
      undefinedCriteria(criteria, libraries),
    );
  }
}
