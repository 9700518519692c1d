import { Field, InputType, Int, ObjectType } from '@nestjs/graphql';
import type { Optional } from '../../../api/graphql/arguments.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { base64Fault } from '../../../fhir/text/base64.js';
import type { IncomingFile } from '../files/file-reader.js';

@InputType({ description: 'A file, with either its text or its bytes.' })
export class FileInput {
  @Field(() => String) name!: string;
  @Field(() => String, { nullable: true }) text: Optional<string>;
  @Field(() => String, { nullable: true }) base64: Optional<string>;
}

export function fileOf({ name, text, base64 }: FileInput): IncomingFile {
  if ((text == null) === (base64 == null))
    throw new BadParameter(`The file ${quoted(name)} needs either text or base64.`);
  const fault = base64 == null ? undefined : base64Fault(base64);
  if (fault !== undefined)
    throw new BadParameter(`The file ${quoted(name)} is not valid base64: ${fault}.`);
  return {
    name,
    content: [text == null ? Buffer.from(base64 ?? '', 'base64') : Buffer.from(text)],
  };
}

@ObjectType()
export class FileNote {
  @Field(() => String) file!: string;
  @Field(() => String) reason!: string;
}

@ObjectType('ImportReport')
export class ImportReportType {
  @Field(() => Int) created!: number;
  @Field(() => Int) updated!: number;
  @Field(() => Int) unchanged!: number;
  @Field(() => [FileNote]) refused!: FileNote[];
  @Field(() => [FileNote]) warnings!: FileNote[];
  @Field(() => [FileNote]) ignored!: FileNote[];
}
