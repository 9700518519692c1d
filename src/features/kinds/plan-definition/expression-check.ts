import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../core/access/permissions.js';
import type { Origin } from '../../../core/binding/referrers.js';
import { Inspectors, type Inspector } from '../../../core/validation/inspectors.js';
import type { Finding } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { BoundLibraries } from '../library/index.js';
import { missingLibrary, namesIn, undefinedNames } from './expressions.js';

const LIBRARY_PATH = /^\w+\.library\[/;

/** Finds the expressions of a PlanDefinition or an ActivityDefinition that its Library lacks. */
@Injectable()
export class ExpressionCheck implements Inspector {
  constructor(
    private readonly libraries: BoundLibraries,
    inspectors: Inspectors,
  ) {
    inspectors.register(this, 'kind');
  }

  async inspect(resource: Resource, origin: Origin, caller: Caller): Promise<Finding[]> {
    if (!['PlanDefinition', 'ActivityDefinition'].includes(resource.resourceType)) return [];
    const names = namesIn(resource, origin.source.fhir);
    if (names.length === 0) return [];
    if (resource.library === undefined) return missingLibrary(resource, names);
    return this.libraries.findingsOf(caller, origin, LIBRARY_PATH, (libraries) =>
      undefinedNames(names, libraries),
    );
  }
}
