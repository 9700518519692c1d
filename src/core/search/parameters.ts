import { readDistilled } from '../../fhir/definitions.js';
import type { FhirRelease } from '../../fhir/release.js';

export type ValueType = 'string' | 'token' | 'uri' | 'date' | 'number' | 'quantity' | 'reference';

export type SearchPathStep =
  | { child: string }
  | { ofType: string }
  | { refersTo: string }
  | { where: string; equals: string }
  | { first: true };

export interface SearchParameter {
  code: string;
  type: ValueType | 'composite';
  /** HL7's definition, unless the parameter is Canonry's own. */
  url?: string;
  paths: SearchPathStep[][];
  target?: string[];
  components?: { type: ValueType; paths: SearchPathStep[][] }[];
}

interface Index {
  common: SearchParameter[];
  types: Record<string, SearchParameter[]>;
  codeSystems: Record<string, string | undefined>;
}

/** Served from the resource's own row or the full-text index, so they have no paths. */
const BUILT_IN: SearchParameter[] = [
  { code: '_id', type: 'token', paths: [] },
  { code: '_lastUpdated', type: 'date', paths: [] },
  { code: '_text', type: 'string', paths: [] },
  { code: '_content', type: 'string', paths: [] },
];

/** The search parameters of one FHIR release. */
export class SearchParameters {
  private readonly index: Index;
  private readonly byType = new Map<string, Map<string, SearchParameter>>();

  constructor(fhir: FhirRelease) {
    this.index = readDistilled(fhir, 'search-parameters') as Index;
  }

  get common(): SearchParameter[] {
    return [...BUILT_IN, ...this.index.common];
  }

  /** By code, with the common ones. */
  of(type: string): ReadonlyMap<string, SearchParameter> {
    let parameters = this.byType.get(type);
    if (parameters === undefined) {
      const all = [...this.common, ...(this.index.types[type] ?? [])];
      this.byType.set(
        type,
        (parameters = new Map(all.map((parameter) => [parameter.code, parameter]))),
      );
    }
    return parameters;
  }

  /** The system that the codes of an element such as `Library.status` are from. */
  codeSystemOf(elementPath: string): string | undefined {
    return this.index.codeSystems[elementPath];
  }
}

const loaded: Partial<Record<FhirRelease, SearchParameters>> = {};

export const searchParametersOf = (fhir: FhirRelease): SearchParameters =>
  (loaded[fhir] ??= new SearchParameters(fhir));
