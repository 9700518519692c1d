// Reads a guide for fqm-execution. It gets the ELM that MADiE made, so that a fault in Canonry's
// reading or compiling does not reach both sides of a comparison.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const resourcesIn = (...path) =>
  readdirSync(join(...path))
    .filter((file) => file.endsWith('.json'))
    .map((file) => JSON.parse(readFileSync(join(...path, file), 'utf8')));

const bundleOf = (resources) => ({
  resourceType: 'Bundle',
  type: 'collection',
  entry: resources.map((resource) => ({ resource })),
});

function elmOf({ content }) {
  const { data } = content.find(({ contentType }) => contentType === 'application/elm+json');
  return JSON.parse(Buffer.from(data, 'base64')).library;
}

function casesIn(folder) {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => {
      const resources = resourcesIn(folder, name);
      const ofType = (type) => resources.find(({ resourceType }) => resourceType === type);
      const report = ofType('MeasureReport');
      const bundle = bundleOf(resources.filter((it) => it !== report));
      return { name, patientId: ofType('Patient').id, report, bundle };
    });
}

/** For each Measure of a guide: its cases, and a Bundle of the Libraries and value sets that it needs. */
export function fqmInputsOf(guide) {
  const input = join(guide, 'input');
  const libraries = resourcesIn(input, 'resources/library');
  const elms = new Map(libraries.map((library) => [library, elmOf(library)]));
  const valueSets = resourcesIn(input, 'vocabulary/valueset/external');
  return resourcesIn(input, 'resources/measure').map((measure) => {
    const needed = new Set(libraries.filter(({ url }) => url === measure.library[0]));
    for (const library of needed)
      for (const { path } of elms.get(library).includes?.def ?? [])
        needed.add(libraries.find(({ name }) => name === path.split('/').at(-1)));
    const declared = [...needed].flatMap((it) => elms.get(it).valueSets?.def ?? []);
    const used = valueSets.filter(({ url }) => declared.some(({ id }) => id === url));
    const cases = casesIn(join(input, 'tests/measure', measure.name));
    return { measure, bundle: bundleOf([measure, ...needed, ...used]), cases };
  });
}
