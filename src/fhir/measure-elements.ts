// How a Measure says what it is. The server and the web app both read it this way.
import { asString, objectsIn, type Json, type JsonObject } from './json.js';

export const OBSERVATION = 'measure-observation';

/** Of HL7's code system, where a concept has codes of several. */
export function codeOf(concept: Json | undefined): string | undefined {
  const codings = objectsIn(concept).flatMap(({ coding }) => objectsIn(coding));
  const ofHl7 = codings.find(({ system }) => asString(system)?.includes('hl7.org/'));
  return asString((ofHl7 ?? codings[0])?.code);
}

const textOf = (value: Json | undefined) => asString(value) ?? codeOf(value);

/** The US and the international guides give the same extensions different prefixes. */
export function measureExtensions({ extension }: JsonObject, name: string): JsonObject[] {
  const pattern = new RegExp(`[/.](cqfm|cqf|cqm|crmi)-${name}$`);
  return objectsIn(extension).filter(({ url }) => pattern.test(asString(url) ?? ''));
}

export const extensionValues = (holder: JsonObject, name: string): string[] =>
  measureExtensions(holder, name).flatMap(
    (it) => textOf(it.valueCode ?? it.valueString ?? it.valueCodeableConcept) ?? [],
  );

/** R4 has extensions for what R5 has elements. A group's own goes before its Measure's. */
const settingOf = (holders: JsonObject[], element: string, extension: string) =>
  holders.flatMap((it) => textOf(it[element]) ?? extensionValues(it, extension))[0];

export const scoringOf = (measure: JsonObject, group: JsonObject): string | undefined =>
  settingOf([group, measure], 'scoring', 'scoring');

/** `boolean` counts patients, and a resource type counts episodes. */
export const basisOf = (measure: JsonObject, group: JsonObject): string | undefined =>
  settingOf([group, measure], 'basis', 'populationBasis');
