import { extensionsNamed } from '../../../core/binding/graph/extensions.js';
import { lineageOf, pathOf, visitElements } from '../../../fhir/elements.js';
import { quoted, type Finding } from '../../../fhir/finding.js';
import { asObject, type Resource } from '../../../fhir/json.js';
import {
  definitionNamedBy,
  describeLibraries,
  isDefinedIn,
  looksInline,
  unquoted,
  type CqlDefinitions,
  type NamedDefinition,
} from '../../../fhir/named-definitions.js';
import { didYouMean } from '../../../fhir/near-names.js';
import type { FhirRelease } from '../../../fhir/release.js';

const MAX_REPORTED = 100;

/** Unlike a Measure's criteria, a plan's `text/cql` is often a path, a variable or a short formula. */
const PATH_OR_FORMULA = /[.%@&/:]| - |\b(and|or|not|is|as|in|if|during|before|after)\b|^-?\d/;

export interface NamedExpression extends NamedDefinition {
  path: string;
}

const errorAt = (path: string, message: string): Finding => ({
  severity: 'error',
  code: 'not-found',
  rule: 'plan-expression',
  path,
  message,
});

/** The definitions that it names, anywhere but in a contained resource, which has its own Library. */
export function namesIn(resource: Resource, fhir: FhirRelease): NamedExpression[] {
  const names: NamedExpression[] = [];
  visitElements(resource, fhir, (element) => {
    const named = element.type === 'Expression' && definitionNamedBy(asObject(element.value) ?? {});
    if (!named || lineageOf(element).some(({ name }) => name === 'contained')) return;
    const isBare = unquoted(named.text) === named.text;
    if (looksInline(named) || (named.mayBeInline && isBare && PATH_OR_FORMULA.test(named.text)))
      return;
    names.push({ ...named, path: `${pathOf(element)}.expression` });
  });
  return names;
}

/** An ActivityDefinition may be applied with the Library of the plan that uses it. */
export function missingLibrary(resource: Resource, names: readonly NamedExpression[]): Finding[] {
  const named = names.find(({ mayBeInline }) => !mayBeInline);
  const hasOther = extensionsNamed(resource, /^cqf-library$/).length > 0;
  if (named === undefined || hasOther || resource.resourceType !== 'PlanDefinition') return [];
  const message = `The plan names the definition ${quoted(unquoted(named.text))}, but no Library. Give the url of the one that defines it.`;
  return [errorAt('PlanDefinition.library', message)];
}

export function undefinedNames(
  names: readonly NamedExpression[],
  libraries: readonly CqlDefinitions[],
): Finding[] {
  const kinds = ['expressions', 'functions', 'others'] as const;
  const isThroughInclude = (text: string) =>
    isDefinedIn(text.split('.', 1)[0] ?? '', libraries, 'others');
  return names
    .filter(({ text }) => !kinds.some((kind) => isDefinedIn(text, libraries, kind)))
    .filter(({ text }) => !isThroughInclude(text))
    .slice(0, MAX_REPORTED)
    .map(({ text, path }) => {
      const near = didYouMean(
        unquoted(text),
        libraries.flatMap((it) => [...it.expressions]),
      );
      return errorAt(
        path,
        `${quoted(unquoted(text))} is no definition of ${describeLibraries(libraries)}.${near}`,
      );
    });
}
