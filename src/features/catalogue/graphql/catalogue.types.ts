import { Field, Int, ObjectType } from '@nestjs/graphql';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';

@ObjectType({ description: 'A stretch of plain text.' })
class TextPart {
  @Field(() => String) text!: string;
  @Field(() => String, { nullable: true, description: 'The searched word that it matches.' })
  word?: string;
}

@ObjectType({ description: 'A place where a search found words.' })
class CatalogueMatch {
  @Field(() => String, { description: 'The top-level element that it is in.' }) element!: string;
  @Field(() => String, { nullable: true, description: 'Of the attachment that it is in.' })
  contentType?: string | undefined;
  @Field(() => Int, { nullable: true, description: 'In that attachment.' })
  line?: number | undefined;
  @Field(() => [TextPart]) parts!: TextPart[];
}

@ObjectType()
export class CatalogueEntry {
  @Field(() => Artifact) artifact!: StoredResource;
  @Field(() => [TextPart], { description: 'Its title, or else its name or id.' })
  label!: TextPart[];
  @Field(() => [TextPart], { description: 'About a line of it. Empty if it has none.' })
  description!: TextPart[];
  @Field(() => [CatalogueMatch], {
    description: 'Up to three, for the words that the label and the description do not show.',
  })
  matches!: CatalogueMatch[];
}
