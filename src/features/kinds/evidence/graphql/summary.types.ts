import { Field, Float, Int, ObjectType } from '@nestjs/graphql';
import type { ArtifactSource } from '../../../../api/graphql/request-context.js';
import { JsonScalar } from '../../../../api/graphql/scalars.js';
import { Artifact } from '../../../../api/graphql/types/artifact.js';
import { FindingType } from '../../../../api/graphql/types/finding.js';

@ObjectType()
export class SummaryConcept {
  @Field(() => String, { nullable: true }) system?: string;
  @Field(() => String, { nullable: true }) code?: string;
  @Field(() => String, { nullable: true }) text?: string;
}

@ObjectType()
export class SummaryDecimal {
  @Field(() => Float) value!: number;
  @Field(() => String, { description: 'The digits as the resource has them, such as 0.700.' })
  text!: string;
}

@ObjectType()
export class SummaryAmount {
  @Field(() => Float) value!: number;
  @Field(() => String, { description: 'The digits as the resource has them, such as 0.700.' })
  text!: string;
  @Field(() => String, { nullable: true }) comparator?: string;
  @Field(() => String, { nullable: true }) unit?: string;
}

@ObjectType()
export class SummaryEstimate {
  @Field(() => String) path!: string;
  @Field(() => SummaryConcept, { nullable: true }) type?: SummaryConcept;
  @Field(() => String, { nullable: true }) description?: string;
  @Field(() => SummaryAmount, { nullable: true }) quantity?: SummaryAmount;
  @Field(() => SummaryDecimal, { nullable: true }) level?: SummaryDecimal;
  @Field(() => SummaryAmount, { nullable: true }) low?: SummaryAmount;
  @Field(() => SummaryAmount, { nullable: true }) high?: SummaryAmount;
  @Field(() => Boolean, {
    description: 'A confidence or credible interval of what it is listed under.',
  })
  isInterval!: boolean;
  @Field(() => [SummaryEstimate]) estimates!: SummaryEstimate[];
}

@ObjectType()
export class SummaryStatistic {
  @Field(() => String) path!: string;
  @Field(() => SummaryConcept, { nullable: true }) type?: SummaryConcept;
  @Field(() => SummaryConcept, { nullable: true }) category?: SummaryConcept;
  @Field(() => String, { nullable: true }) description?: string;
  @Field(() => [String]) notes!: string[];
  @Field(() => SummaryAmount, { nullable: true }) quantity?: SummaryAmount;
  @Field(() => Boolean, { description: 'It belongs on a log scale, with no effect at 1.' })
  isRatio!: boolean;
  @Field(() => SummaryEstimate, {
    nullable: true,
    description: 'The first of the estimates that is an interval.',
  })
  interval?: SummaryEstimate;
  @Field(() => [SummaryEstimate]) estimates!: SummaryEstimate[];
  @Field(() => Int, { nullable: true }) events?: number;
  @Field(() => Int, { nullable: true }) affected?: number;
  @Field(() => Int, { nullable: true }) studies?: number;
  @Field(() => Int, { nullable: true }) participants?: number;
  @Field(() => Int, { nullable: true }) knownDataCount?: number;
}

@ObjectType()
export class SummaryCertainty {
  @Field(() => SummaryConcept, { nullable: true }) type?: SummaryConcept;
  @Field(() => SummaryConcept, { nullable: true }) rating?: SummaryConcept;
  @Field(() => String, { nullable: true }) description?: string;
  @Field(() => String, { nullable: true }) rater?: string;
  @Field(() => [String]) notes!: string[];
  @Field(() => [SummaryCertainty]) subcomponents!: SummaryCertainty[];
}

@ObjectType({ description: 'An EvidenceVariable or a Group.' })
export class ResolvedVariable {
  @Field(() => String) resourceType!: string;
  @Field(() => String, { nullable: true }) title?: string;
  @Field(() => String, { nullable: true }) description?: string;
  @Field(() => JsonScalar) resource!: unknown;
  @Field(() => Artifact, {
    nullable: true,
    description: 'Null for one that the Evidence contains.',
  })
  stored?: ArtifactSource;
}

@ObjectType()
export class SummaryLink {
  @Field(() => String, { nullable: true }) reference?: string;
  @Field(() => String, { nullable: true }) display?: string;
}

@ObjectType()
export class SummaryVariable {
  @Field(() => String) path!: string;
  @Field(() => String, { description: 'population, exposure, comparator, outcome or other.' })
  role!: string;
  @Field(() => SummaryConcept, { nullable: true }) statedRole?: SummaryConcept;
  @Field(() => String, { nullable: true }) description?: string;
  @Field(() => SummaryLink, { nullable: true }) observed?: SummaryLink;
  @Field(() => SummaryLink, { nullable: true }) intended?: SummaryLink;
  @Field(() => SummaryConcept, { nullable: true }) directness?: SummaryConcept;
}

@ObjectType({
  description: 'What an Evidence says, in one shape for every FHIR release. Nothing is pooled.',
})
export class EvidenceSummary {
  @Field(() => String, { nullable: true }) assertion?: string;
  @Field(() => SummaryConcept, { nullable: true }) synthesisType?: SummaryConcept;
  @Field(() => [SummaryConcept]) studyDesigns!: SummaryConcept[];
  @Field(() => [SummaryVariable]) variables!: SummaryVariable[];
  @Field(() => [SummaryVariable]) population!: SummaryVariable[];
  @Field(() => [SummaryVariable]) exposure!: SummaryVariable[];
  @Field(() => [SummaryVariable]) comparator!: SummaryVariable[];
  @Field(() => [SummaryVariable]) outcome!: SummaryVariable[];
  @Field(() => [SummaryStatistic]) statistics!: SummaryStatistic[];
  @Field(() => [SummaryCertainty]) certainty!: SummaryCertainty[];
  @Field(() => [FindingType], { description: 'Where its numbers contradict each other.' })
  flags!: FindingType[];
}
