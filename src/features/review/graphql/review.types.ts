import { Field, ID, Int, ObjectType } from '@nestjs/graphql';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { TextPosition } from '../../../api/shapes/finding.type.js';
import type { Comment } from '../../../contract/comments.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';

@ObjectType('Comment')
export class CommentType implements Comment {
  @Field(() => ID) id!: string;
  @Field(() => String, { description: 'documentation, review or guidance.' }) type!: string;
  @Field(() => String, { description: 'Markdown.' }) text!: string;
  @Field(() => [String]) targets!: string[];
  @Field(() => [String], {
    description: 'Where the targets are now. One that is outdated is left out.',
  })
  currentTargets!: string[];
  @Field(() => Boolean, { description: 'What a target held has changed since.' })
  outdated!: boolean;
  @Field(() => [String]) references!: string[];
  @Field(() => ID, { nullable: true }) replyTo!: string | null;
  @Field(() => String, { nullable: true }) user!: string | null;
  @Field(() => Boolean, {
    description: 'It came inside the resource, so its user is not verified.',
  })
  claimed!: boolean;
  @Field(() => String, { nullable: true }) authoredOn!: string | null;
  @Field(() => Boolean) resolved!: boolean;
  @Field(() => Boolean, { description: 'It is part of the resource, and not kept beside it.' })
  inResource!: boolean;
  @Field(() => [CommentType]) replies!: CommentType[];
}

export function threaded(comments: readonly Comment[]): CommentType[] {
  const byId = new Map(
    comments.map((comment) => [comment.id, { ...comment, replies: [] as CommentType[] }]),
  );
  for (const comment of byId.values()) byId.get(comment.replyTo ?? '')?.replies.push(comment);
  return [...byId.values()].filter(({ replyTo }) => replyTo === null);
}

@ObjectType()
export class ReviewStep {
  @Field(() => String, { description: 'submit, review, request-changes or approve.' })
  kind!: string;
  @Field(() => String) user!: string;
  @Field(() => String) at!: string;
  @Field(() => String, {
    description: 'Of the content that it was about, with that of its children.',
  })
  digest!: string;
  @Field(() => String, { nullable: true }) text!: string | null;
}

@ObjectType()
class OpenThread {
  @Field(() => ID) id!: string;
  @Field(() => Artifact, { nullable: true, description: "Null for a change set's own." })
  artifact!: StoredResource | undefined;
}

@ObjectType('Flaw', { description: 'One thing that is wrong in one place.' })
export class FlawType {
  @Field(() => String) text!: string;
  @Field(() => Artifact, { nullable: true }) artifact?: StoredResource | undefined;
  @Field(() => String, { nullable: true }) path?: string | undefined;
  @Field(() => String, {
    nullable: true,
    description:
      'The name of the test case that it is about. The rule test:NAME waives that case alone.',
  })
  testCase?: string | undefined;
  @Field(() => String, { nullable: true, description: 'What the flaws of its problem share.' })
  cause?: string | undefined;
  @Field(() => TextPosition, { nullable: true, description: 'In the source text, such as CQL.' })
  position?: TextPosition | undefined;
  @Field(() => OpenThread, { nullable: true }) thread?: OpenThread | undefined;
  @Field(() => String, {
    nullable: true,
    description: 'The url prefix that would declare what is missing to be kept elsewhere.',
  })
  external?: string | undefined;
}

@ObjectType('Problem', { description: 'The flaws of one cause.' })
export class ProblemType {
  @Field(() => String) rule!: string;
  @Field(() => Int) count!: number;
  @Field(() => String, { description: 'The cause, some of its places, and what to do.' })
  message!: string;
  @Field(() => Boolean, { description: 'Whether a reviewer may waive its rule in a change set.' })
  waivable!: boolean;
  @Field(() => [FlawType]) flaws!: FlawType[];
}

@ObjectType()
export class Gate {
  @Field(() => String, { description: 'approvals, threads, validity, dependencies or tests.' })
  name!: string;
  @Field(() => Boolean) met!: boolean;
  @Field(() => String) message!: string;
  @Field(() => [String], { description: 'Each thing that keeps it from being met.' })
  problems!: string[];
  @Field(() => [ProblemType], { description: 'The same, grouped by cause.' })
  causes!: ProblemType[];
  @Field(() => [ProblemType], {
    description: 'What would keep it from being met, but for a waiver.',
  })
  waived!: ProblemType[];
}

@ObjectType()
export class Review {
  @Field(() => String, {
    description:
      'Of a draft: editing, in-review, changes-requested or approved. Later: released or retired, or for a change set closed.',
  })
  state!: string;
  @Field(() => [ReviewStep], { description: 'Those that count now, or that it was released on.' })
  approvals!: ReviewStep[];
  @Field(() => [ReviewStep], { description: 'Those that stand.' }) changeRequests!: ReviewStep[];
  @Field(() => [String]) assignees!: string[];
  @Field(() => [ReviewStep], { description: 'All that were taken, oldest first.' })
  steps!: ReviewStep[];
  @Field(() => String, {
    nullable: true,
    description: 'Of its content, with that of its children.',
  })
  digest?: string;
  @Field(() => [Artifact], {
    description: 'The drafts that it owns, which would be released with it.',
  })
  children!: StoredResource[];
}
