import { Injectable } from '@nestjs/common';
import { parameters, parts } from '../../../api/shapes/parameters-resource.js';
import type { Caller } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { canonicalOf } from '../../../core/binding/dependency.js';
import { extensionsNamed, textValueOf } from '../../../core/binding/graph/extensions.js';
import { readTarget } from '../../../core/binding/graph/targets.js';
import {
  DataRequirements,
  type RequirementsRequest,
} from '../../../core/binding/requirements/data-requirements.js';
import { unheldIn } from '../../../core/binding/requirements/module-definition.js';
import { asObject, asString, type JsonObject, type Resource } from '../../../fhir/json.js';
import { parseStored } from '../../../fhir/stored-json.js';
import { Packager } from './packager.js';
import { select, wantsAll } from './selection.js';

function termsOf(resource: Resource): JsonObject[] {
  const stated = (name: string) => {
    const pattern = new RegExp(`^(crmi|artifact)-${name}$`);
    const extensions = [asObject(resource.meta), resource].flatMap((it) =>
      extensionsNamed(it, pattern),
    );
    return [asString(resource[name]), ...extensions.map(textValueOf)];
  };
  return [
    ...parts('license', 'Code', ...stated('license')),
    ...parts('license-details', 'Markdown', ...stated('license-detail')),
    ...parts('publisher', 'String', ...stated('publisher')),
    ...parts('copyright', 'Markdown', ...stated('copyright')),
    ...parts('copyrightLabel', 'String', ...stated('copyrightLabel')),
  ];
}

const parameterFor = (canonical: string, terms: JsonObject[]): JsonObject => ({
  name: readTarget(canonical).url,
  part: [...terms, ...parts('canonical', 'Canonical', canonical)],
});

/** Gathers the terms that an artifact and all that it needs state. */
@Injectable()
export class LicenseRequirements {
  constructor(
    private readonly requirements: DataRequirements,
    private readonly packager: Packager,
    private readonly bodies: ResourceBodies,
  ) {}

  async of(
    caller: Caller,
    root: StoredResource,
    request: RequirementsRequest & { include: readonly string[] },
  ): Promise<Resource> {
    const { closure } = await this.requirements.needsOf(caller, root, request);
    const members = select(request, await this.packager.contextOf(closure, request), root.fhir);
    const bodies = await this.bodies.bytesOfAll(members);
    // What is not held has terms too, as SNOMED CT does, and must not look free of them.
    const unheld = wantsAll(request) ? [...unheldIn(closure, root.fhir)] : [];
    return parameters([
      ...members.map((member, index) =>
        parameterFor(canonicalOf(member), termsOf(parseStored(bodies[index] as Buffer))),
      ),
      ...unheld.map(([canonical, status]) =>
        parameterFor(canonical, parts('status', 'Code', status)),
      ),
    ]);
  }
}
