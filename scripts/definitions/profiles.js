import { readFileSync } from 'node:fs';
import { inProject } from '../project.js';
import { strippedDefinition } from './differential.js';
import { HL7, MODEL_INFO_TYPES } from './own-definitions.js';
import { CORE_PACKAGES } from './packages.js';

function published(fhir, id) {
  const file = inProject('node_modules', CORE_PACKAGES[fhir], `StructureDefinition-${id}.json`);
  return strippedDefinition(JSON.parse(readFileSync(file, 'utf8')));
}

/** R5's profile with either type code, on top of the shareable profile of the release at hand. */
function modelInfoEditions(fhir) {
  const profile = published('r5', 'modelinfolibrary');
  const type = profile.differential.element.find(({ path }) => path === 'Library.type');
  delete type.patternCodeableConcept;
  type.binding = { strength: 'required', valueSet: MODEL_INFO_TYPES.url };
  if (fhir !== 'r5') return [profile];

  // The R5 ballot built it on R4's shareable profile, which asks for a publisher and no title.
  const element = [
    ...published('r4', 'shareablelibrary').differential.element,
    ...profile.differential.element,
  ];
  return [profile, { ...profile, baseDefinition: `${HL7}Library`, differential: { element } }];
}

/** Before R5, vital signs bind a component of any type to units. Only a Quantity has one. */
function bindUnitsOfQuantities({ differential }) {
  const value = differential.element.find(({ id }) => id === 'Observation.component.value[x]');
  if (value?.binding === undefined) return;
  const { id, path, binding } = value;
  const slice = { id: `${id}:valueQuantity`, path, sliceName: 'valueQuantity', binding };
  differential.element.push(slice);
  delete value.binding;
}

const isProfile = ({ derivation, type, kind, differential }) =>
  derivation === 'constraint' && type !== 'Extension' && kind !== 'logical' && differential;

/** Each profile's editions by its url, and the shareable profile of each type that has one. */
export function distillProfiles(fhir, structureDefinitions) {
  const profiles = structureDefinitions.filter(isProfile);
  const editions = Object.fromEntries(profiles.map((it) => [it.url, [strippedDefinition(it)]]));
  editions[`${HL7}vitalsigns`].forEach(bindUnitsOfQuantities);
  editions[`${HL7}modelinfolibrary`] = modelInfoEditions(fhir);
  editions[`${HL7}shareabletestscript`] ??= [published('r5', 'shareabletestscript')];

  const shareable = profiles.filter(({ id, type }) => id === `shareable${type.toLowerCase()}`);
  return { editions, shareable: Object.fromEntries(shareable.map(({ type, url }) => [type, url])) };
}
