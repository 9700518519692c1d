import type { Type } from '@nestjs/common';
import { ArgsType, Field, ID, Int } from '@nestjs/graphql';
import type { Address } from '../../core/artifacts/stored-resource.js';
import { BadParameter } from '../../fhir/errors.js';
import { isResource, stringifyJson, type Json, type Resource } from '../../fhir/json.js';
import { parseJson } from '../../fhir/json-parser.js';
import type { FhirRelease } from '../../fhir/release.js';
import { parseXml } from '../../fhir/xml/parse.js';
import type { Settings } from '../../settings.js';
import type { OptionsOf, OptionSpecs } from '../shapes/parameters.js';
import { FhirReleaseEnum } from './scalars.js';

/** What a client leaves out is undefined, and what it sends as null is null. Both mean the same here. */
export type Optional<T> = T | null | undefined;

@ArgsType()
export class FhirVersionArgs {
  @Field(() => FhirReleaseEnum, { nullable: true, defaultValue: 'r4' })
  fhir: Optional<FhirRelease>;
}

@ArgsType()
export class AddressArgs extends FhirVersionArgs {
  @Field(() => String)
  type!: string;

  @Field(() => ID)
  id!: string;
}

@ArgsType()
export class ChangeArgs extends AddressArgs {
  @Field(() => String, {
    nullable: true,
    description: 'Refuse unless this is still the revision, as "3" or W/"3".',
  })
  ifMatch: Optional<string>;
}

@ArgsType()
export class PageArgs {
  @Field(() => Int, { nullable: true, defaultValue: 20 })
  first: Optional<number>;

  @Field(() => String, { nullable: true })
  after: Optional<string>;
}

/** `Base` with an argument for each option of an operation. */
export function WithOptions<Base extends object, Specs extends OptionSpecs>(
  base: Type<Base>,
  specs: Specs,
): Type<Base & { [Name in keyof Specs]: Optional<OptionsOf<Specs>[Name]> }> {
  @ArgsType()
  class Options extends (base as Type<object>) {}
  for (const [name, { type, documentation, argumentDescription }] of Object.entries(specs)) {
    const description = argumentDescription ?? documentation;
    Field(() => (type === 'boolean' ? Boolean : String), { nullable: true, description })(
      Options.prototype,
      name,
    );
  }
  return Options as Type<never>;
}

/** The arguments, without those that were sent as null. */
export const given = <T extends object>(args: T): { [Name in keyof T]?: NonNullable<T[Name]> } =>
  Object.fromEntries(Object.entries(args).filter(([, value]) => value != null)) as never;

export const fhirOf = ({ fhir }: FhirVersionArgs): FhirRelease => fhir ?? 'r4';

export const addressOf = (args: AddressArgs): Address => ({
  fhir: fhirOf(args),
  type: args.type,
  id: args.id,
});

export function pageSizeOf({ first }: PageArgs, { maxPageSize }: Settings): number {
  if ((first ?? 0) < 0) throw new BadParameter('"first" may not be negative.');
  return Math.min(first ?? 20, maxPageSize);
}

/** A cursor that is a row's key. */
export function keyAfter({ after }: PageArgs): number | undefined {
  if (after == null) return undefined;
  if (/^\d{1,9}$/.test(after)) return Number(after);
  throw new BadParameter('"after" is not a cursor that this list gave out.');
}

export const RESOURCE_ARGUMENT = 'A resource as an object, or its JSON or XML as a string.';

export function resourceIn(value: Json, fhir: FhirRelease, settings: Settings): Resource {
  const read = (text: string) =>
    /^\s*</.test(text) ? parseXml(text, fhir, settings) : parseJson(text, settings);
  // An object may have been written in the query itself, where the limits of JSON were not applied.
  const parsed = read(
    typeof value === 'string' ? value.replace(/^\uFEFF/, '') : stringifyJson(value),
  );
  if (isResource(parsed)) return parsed;
  throw new BadParameter('"resource" must be an object with a resourceType.');
}
