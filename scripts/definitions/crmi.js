// Writes the file that src/features/review/gates/shareable-metadata.ts reads.
import { resourcesOf } from './packages.js';

/** An element that R4 lacks is asked for as an extension, in a slice that has the element's name. */
function demandOf({ path, sliceName, type }) {
  const [, name, below] = path.split('.');
  if (name === undefined || below !== undefined) return [];
  return { name: sliceName ?? name, extension: sliceName && type[0].profile[0].split('|')[0] };
}

/** By resource type, CRMI's shareable profile and the elements that it requires. */
export function distillCrmiShareable() {
  return Object.fromEntries(
    resourcesOf('hl7.fhir.uv.crmi', 'StructureDefinition')
      .filter(({ id, type }) => id === `crmi-shareable${type.toLowerCase()}`)
      .map(({ type, url, differential }) => [
        type,
        { url, required: differential.element.filter(({ min }) => min > 0).flatMap(demandOf) },
      ]),
  );
}
