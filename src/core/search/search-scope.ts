import { definitionsOf } from '../../fhir/definitions.js';
import { BadParameter } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { labelOf, type FhirRelease } from '../../fhir/release.js';
import { searchParametersOf, type SearchParameter } from './parameters.js';

/** The types that share one meaning of a parameter's code. */
export interface ParameterMeaning {
  parameter: SearchParameter;
  types: Set<string>;
  targets: Set<string>;
}

/** The resource types that a search looks at. */
export class SearchScope {
  private readonly pairs: [FhirRelease, string][];

  constructor(
    readonly releases: readonly FhirRelease[],
    /** All, if left out. */
    readonly types: readonly string[] | undefined,
    readonly artifactsOnly: boolean,
  ) {
    const unknown = types?.find(
      (type) => !releases.some((fhir) => definitionsOf(fhir).isResourceType(type)),
    );
    if (unknown !== undefined) {
      throw new BadParameter(
        `${quoted(unknown)} is not a resource type of FHIR ${releases.map(labelOf).join(', ')}.`,
      );
    }
    this.pairs = releases.flatMap((fhir) => {
      const definitions = definitionsOf(fhir);
      return (types ?? definitions.resourceTypes)
        .filter((type) =>
          artifactsOnly ? definitions.isCanonicalType(type) : definitions.isResourceType(type),
        )
        .map((type): [FhirRelease, string] => [fhir, type]);
    });
  }

  /** Across types a code may have several: `version` is a token nearly everywhere, but not quite. */
  meaningsOf(code: string): ParameterMeaning[] {
    const meanings = new Map<string, ParameterMeaning>();
    for (const [fhir, type] of this.pairs) {
      const parameter = searchParametersOf(fhir).of(type).get(code);
      if (parameter === undefined) continue;
      const key = [parameter, ...(parameter.components ?? [])].map((part) => part.type).join();
      const meaning = meanings.get(key) ?? { parameter, types: new Set(), targets: new Set() };
      meanings.set(key, meaning);
      meaning.types.add(type);
      for (const target of parameter.target ?? []) meaning.targets.add(target);
    }
    return [...meanings.values()].sort((a, b) => b.types.size - a.types.size);
  }

  isCoveredBy({ types }: ParameterMeaning): boolean {
    return this.pairs.every(([, type]) => types.has(type));
  }
}
