// What a case expects, read from its resource alone, so that two expectations can be compared.
import { groupedBy } from '../../../fhir/grouping.js';
import {
  asObject,
  asString,
  objectsIn,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { nameOfMeasurement, textOfValue } from '../running/verdict-text.js';

const codeIn = (concept: Json | undefined): string | undefined => {
  const [{ coding, text } = {}] = objectsIn(concept);
  return asString(text ?? objectsIn(coding)[0]?.code);
};

type Entry = [name: string, value: string];

function ofPopulations(
  holder: JsonObject,
  place: { group?: string | undefined; stratum?: string },
): Entry[] {
  const score = asObject(holder.measureScore)?.value;
  return [
    ...objectsIn(holder.population).map((population): Entry => {
      const what =
        asString(objectsIn(asObject(population.code)?.coding)[0]?.code) ??
        asString(population.id) ??
        'population';
      const value = population.count ?? objectsIn(population.extension)[0]?.valueDecimal;
      return [nameOfMeasurement({ what, ...place }), textOfValue(value)];
    }),
    ...(score === undefined
      ? []
      : [[nameOfMeasurement({ what: 'measure-score', ...place }), textOfValue(score)] as Entry]),
  ];
}

function ofGroup(json: JsonObject, group: string | undefined): Entry[] {
  const inStrata = objectsIn(json.stratifier).flatMap((stratifier, at) =>
    objectsIn(stratifier.stratum).flatMap((stratum) => {
      const values = [stratum, ...objectsIn(stratum.component)].flatMap(
        ({ value }) => codeIn(value) ?? [],
      );
      return ofPopulations(stratum, {
        group,
        stratum: `${codeIn(stratifier.code) ?? at + 1} = ${values.join(', ')}`,
      });
    }),
  );
  return [...ofPopulations(json, { group }), ...inStrata];
}

/** Null, an empty list and other values that FHIR cannot write are extensions, and show as those. */
function ofParameter({ name, extension, ...content }: JsonObject): Entry {
  const [value] = Object.values(content);
  return [asString(name) ?? '', textOfValue(value ?? extension)];
}

/** By the name of each population or definition, what is expected of it. */
export function expectationsIn(expected: Resource | undefined): Map<string, string> {
  const groups = objectsIn(expected?.group);
  const entries = [
    ...groups.flatMap((group, at) =>
      ofGroup(group, groups.length > 1 ? String(at + 1) : undefined),
    ),
    ...objectsIn(expected?.parameter).map(ofParameter),
  ];
  return new Map(
    [...groupedBy(entries, ([name]) => name)].map(([name, alike]) => [
      name,
      alike.map(([, value]) => value).join(', '),
    ]),
  );
}
