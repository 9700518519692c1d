import { asObject, asString, type Json, type JsonObject } from '../../../../src/fhir/json';
import { conceptInWords } from '../../elements/datatype-text';
import { elementInWords, inWords } from '../../ui/format-text';

/** The difference leaves out what tools put in these lists, so it numbers their items otherwise. */
export const SHORTENED_LIST = /^\w+\.(relatedArtifact|extension|contained|parameter|content)(?=\[)/;

const LONGEST_NAME = 60;

/** The top-level lists whose items are to be named. */
export const listsIn = (paths: readonly string[]): string[] => [
  ...new Set(
    paths.flatMap((path) =>
      SHORTENED_LIST.test(path) ? [] : (/^\w+\.(\w+).*\]\./.exec(path)?.[1] ?? []),
    ),
  ),
];

function nameOfItem({ title, name, code, text, linkId, id, path }: JsonObject): string | undefined {
  const names = [title, name, conceptInWords(code), code, text, linkId, path && (id ?? path)];
  const found = names.map(asString).find(Boolean);
  return found && found.length > LONGEST_NAME ? `${found.slice(0, LONGEST_NAME)}…` : found;
}

/**
 * `Measure.group[0].population[1].description` as "Group 1 › Population 2 (Numerator) ›
 * Description". The last step is not named: its value is shown, and it may be gone.
 */
export function placeInWords(path: string, resource: JsonObject): string {
  if (SHORTENED_LIST.test(path)) return elementInWords(path);
  const steps = [...path.matchAll(/\.(\w+)(?:\[(\d+)\])?/g)];
  let value: Json | undefined = resource;
  return steps
    .map(([, element = '', index], position) => {
      value = asObject(value)?.[element];
      if (index === undefined) return inWords(element);
      value = Array.isArray(value) ? value[Number(index)] : undefined;
      const name = position < steps.length - 1 && nameOfItem(asObject(value) ?? {});
      return `${inWords(element)} ${Number(index) + 1}${name ? ` (${name})` : ''}`;
    })
    .join(' › ');
}
