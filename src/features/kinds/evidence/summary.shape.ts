// What $summary and GraphQL's `summary` give.
import { FindingType } from '../../../api/shapes/finding.type.js';
import { parts } from '../../../api/shapes/parameters-resource.js';
import { Property, Shape } from '../../../api/shapes/shape.js';
import type { Finding } from '../../../fhir/finding.js';
import { numberFrom, type JsonObject } from '../../../fhir/json.js';

const OPTIONAL = { nullable: true } as const;
const GRAPHQL_ONLY = { part: false } as const;
const DIGITS = { description: 'The digits as the resource has them, such as 0.700.' };

export type VariableRole = 'population' | 'exposure' | 'comparator' | 'outcome' | 'other';

@Shape<Concept>('SummaryConcept', {
  asPart: ({ system, code, text }) =>
    (code ?? text) === undefined ? undefined : { valueCoding: { system, code, display: text } },
})
export class Concept {
  @Property(() => 'string', OPTIONAL) system?: string;
  @Property(() => 'string', OPTIONAL) code?: string;
  /** The best words that the resource has for it. */
  @Property(() => 'string', OPTIONAL) text?: string;
}

/** A number to draw with, and its digits. */
@Shape<Decimal>('SummaryDecimal', { asPart: ({ text }) => ({ valueDecimal: numberFrom(text) }) })
export class Decimal {
  @Property(() => 'decimal') value!: number;
  @Property(() => 'string', DIGITS) text!: string;
}

@Shape<Amount>('SummaryAmount', {
  asPart: ({ text, comparator, unit }) => ({
    valueQuantity: { value: numberFrom(text), comparator, unit },
  }),
})
export class Amount extends Decimal {
  @Property(() => 'string', OPTIONAL) comparator?: string;
  @Property(() => 'string', OPTIONAL) unit?: string;
  unitCode?: string;
}

const ESTIMATES = { part: ({ isInterval }: Estimate) => (isInterval ? 'interval' : 'estimate') };

@Shape('SummaryEstimate')
export class Estimate {
  @Property(() => 'string', GRAPHQL_ONLY) path!: string;
  @Property(() => Concept, OPTIONAL) type?: Concept;
  @Property(() => 'string', OPTIONAL) description?: string;
  @Property(() => Amount, OPTIONAL) quantity?: Amount;
  @Property(() => Decimal, OPTIONAL) level?: Decimal;
  @Property(() => Amount, OPTIONAL) low?: Amount;
  @Property(() => Amount, OPTIONAL) high?: Amount;
  @Property(() => 'boolean', {
    ...GRAPHQL_ONLY,
    description: 'A confidence or credible interval of what it is listed under.',
  })
  isInterval!: boolean;
  @Property(() => [Estimate], ESTIMATES) estimates!: Estimate[];
}

@Shape('SummaryStatistic')
export class Statistic {
  @Property(() => 'string', GRAPHQL_ONLY) path!: string;
  @Property(() => Concept, OPTIONAL) type?: Concept;
  @Property(() => Concept, OPTIONAL) category?: Concept;
  @Property(() => 'string', OPTIONAL) description?: string;
  @Property(() => Amount, OPTIONAL) quantity?: Amount;
  @Property(() => 'boolean', { description: 'It belongs on a log scale, with no effect at 1.' })
  isRatio!: boolean;
  @Property(() => Estimate, {
    ...OPTIONAL,
    ...GRAPHQL_ONLY,
    description: 'The first of the estimates that is an interval.',
  })
  interval?: Estimate;
  @Property(() => [Estimate], ESTIMATES) estimates!: Estimate[];
  @Property(() => 'integer', OPTIONAL) events?: number;
  @Property(() => 'integer', OPTIONAL) affected?: number;
  @Property(() => 'integer', OPTIONAL) studies?: number;
  @Property(() => 'integer', OPTIONAL) participants?: number;
  @Property(() => 'integer', OPTIONAL) knownDataCount?: number;
  @Property(() => ['string'], { part: 'note' }) notes!: string[];
}

@Shape('SummaryCertainty')
export class Certainty {
  @Property(() => Concept, OPTIONAL) type?: Concept;
  @Property(() => Concept, OPTIONAL) rating?: Concept;
  @Property(() => 'string', OPTIONAL) description?: string;
  @Property(() => 'string', OPTIONAL) rater?: string;
  @Property(() => ['string'], { part: 'note' }) notes!: string[];
  @Property(() => [Certainty], { part: 'subcomponent' }) subcomponents!: Certainty[];
}

/** A reference to an EvidenceVariable or a Group. */
@Shape('SummaryLink')
export class VariableLink {
  @Property(() => 'string', OPTIONAL) reference?: string;
  @Property(() => 'string', OPTIONAL) display?: string;
  /** What it leads to, if that is contained in the Evidence. */
  contained?: JsonObject;
}

@Shape('SummaryVariable')
export class Variable {
  @Property(() => 'string', GRAPHQL_ONLY) path!: string;
  @Property(() => 'string', {
    ...GRAPHQL_ONLY,
    description: 'population, exposure, comparator, outcome or other.',
  })
  role!: VariableRole;
  /** As the resource codes it. R4 has none: there the element gives the role. */
  @Property(() => Concept, OPTIONAL) statedRole?: Concept;
  @Property(() => 'string', OPTIONAL) description?: string;
  @Property(() => VariableLink, OPTIONAL) observed?: VariableLink;
  @Property(() => VariableLink, OPTIONAL) intended?: VariableLink;
  @Property(() => Concept, OPTIONAL) directness?: Concept;
}

@Shape('EvidenceSummary', {
  description: 'What an Evidence says, in one shape for every FHIR release. Nothing is pooled.',
})
export class EvidenceSummary {
  @Property(() => 'string', OPTIONAL) assertion?: string;
  @Property(() => Concept, OPTIONAL) synthesisType?: Concept;
  @Property(() => [Concept], { part: 'studyDesign' }) studyDesigns!: Concept[];
  @Property(() => [Variable], { part: ({ role }: Variable) => role }) variables!: Variable[];
  @Property(() => [Variable], GRAPHQL_ONLY) population!: Variable[];
  @Property(() => [Variable], GRAPHQL_ONLY) exposure!: Variable[];
  @Property(() => [Variable], GRAPHQL_ONLY) comparator!: Variable[];
  @Property(() => [Variable], GRAPHQL_ONLY) outcome!: Variable[];
  @Property(() => [Statistic], { part: 'statistic' }) statistics!: Statistic[];
  @Property(() => [Certainty]) certainty!: Certainty[];
  @Property(() => [FindingType], {
    description: 'Where its numbers contradict each other.',
    part: 'flag',
    asPart: ({ rule, path, message }: Finding) => ({
      part: [
        ...parts('rule', 'Code', rule),
        ...parts('path', 'String', path),
        ...parts('message', 'String', message),
      ],
    }),
  })
  flags!: Finding[];
}

/** Without the lists of variables by role, which GraphQL adds. */
export type Summary = Omit<EvidenceSummary, VariableRole>;
