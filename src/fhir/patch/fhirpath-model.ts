import type { Model } from 'fhirpath';
import r4 from 'fhirpath/fhir-context/r4';
import r5 from 'fhirpath/fhir-context/r5';
import { capitalized, definitionsOf } from '../definitions.js';
import type { FhirRelease } from '../release.js';

/** fhirpath ships no model of R4B, whose Evidence, for one, shares little with R4's. */
function buildR4bModel(): Model {
  const definitions = definitionsOf('r4b');
  const model: Model = {
    ...r4,
    choiceTypePaths: {},
    pathsDefinedElsewhere: {},
    path2Type: {},
    path2TypeWithoutElements: {},
    type2Parent: { ...r4.type2Parent },
  };
  // The set grows while it is walked, by each type that an element has.
  const owners = new Set(definitions.resourceTypes);
  for (const owner of owners) {
    if (!owner.includes('.') && owner !== 'Resource') {
      model.type2Parent[owner] ??= definitions.isResourceType(owner) ? 'DomainResource' : 'Element';
    }
    for (const { name, type, element } of definitions.structureOf(owner).members.values()) {
      const path = `${owner}.${name}`;
      if (!definitions.isPrimitive(type)) owners.add(type);
      if (element.choice) {
        model.choiceTypePaths[`${owner}.${element.name}`] = element.types.map(capitalized);
      }
      if (type === path) model.path2Type[path] = 'BackboneElement';
      else if (type.includes('.')) model.pathsDefinedElsewhere[path] = type;
      else model.path2Type[path] = model.path2TypeWithoutElements[path] = type;
    }
  }
  return Object.assign(model, {
    availableTypes: new Set(Object.entries(model.type2Parent).flat()),
  });
}

const models: Partial<Record<FhirRelease, Model>> = { r4, r5 };

export const modelOf = (fhir: FhirRelease): Model => (models[fhir] ??= buildR4bModel());
