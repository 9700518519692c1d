// The CQL that a resource of any type holds in its Expression elements.
import { lineageOf, pathOf, visitElements, type Element } from '../../../../../fhir/elements.js';
import { asObject, asString, objectsIn, type Resource } from '../../../../../fhir/json.js';
import type { FhirRelease } from '../../../../../fhir/release.js';

export interface CqlExpression {
  path: string;
  /** The same place, as a JSON Pointer. */
  pointer: string;
  text: string;
  /** What people call the part that it belongs to, such as "Denominator Exclusion". */
  label: string | undefined;
  /** It names its own Library. */
  hasReference: boolean;
}

const pointerOf = (element: Element): string =>
  lineageOf(element)
    .slice(0, -1)
    .reduce(
      (rest, { key, index }) => `/${key}${index === undefined ? '' : `/${index}`}${rest}`,
      '',
    );

function labelOf({ value }: Element): string | undefined {
  const { title, code } = asObject(value) ?? {};
  const [concept = {}] = objectsIn(code);
  const [coding = {}] = objectsIn(concept.coding);
  return asString(title ?? concept.text ?? coding.display ?? coding.code);
}

export function cqlExpressionsIn(resource: Resource, fhir: FhirRelease): CqlExpression[] {
  const found: CqlExpression[] = [];
  visitElements(resource, fhir, (element) => {
    if (element.type !== 'Expression') return;
    const { language, expression: text, reference } = asObject(element.value) ?? {};
    if (typeof text !== 'string' || !asString(language)?.startsWith('text/cql')) return;
    found.push({
      path: pathOf(element),
      pointer: pointerOf(element),
      text,
      label: lineageOf(element).slice(1, -1).map(labelOf).find(Boolean),
      hasReference: reference !== undefined,
    });
  });
  return found;
}

/** `library`, or an extension such as cqf-library, on the resource or on a part of it. */
const NAMES_LIBRARY = /^(.*)\.(?:library\[\d+\]|extension\[\d+\]\.valueCanonical)$/;

/** Of the places where a resource names Libraries, those that hold for the expression, nearest first. */
export function inScopeOf<Edge extends { path: string }>(
  { path, hasReference }: CqlExpression,
  edges: readonly Edge[],
): Edge[] {
  if (hasReference) return edges.filter((edge) => edge.path === `${path}.reference`);
  const holderOf = (edge: Edge) => NAMES_LIBRARY.exec(edge.path)?.[1] ?? '';
  return edges
    .filter((edge) => path.startsWith(`${holderOf(edge)}.`))
    .sort((a, b) => holderOf(b).length - holderOf(a).length);
}
