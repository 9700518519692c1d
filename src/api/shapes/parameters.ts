import type { JsonObject, Resource } from '../../fhir/json.js';

type TextType = 'string' | 'code' | 'uri' | 'canonical' | 'markdown' | 'date' | 'dateTime';

/** These can be given only in a Parameters body. */
const COMPLEX_TYPES = [
  'Resource',
  'Reference',
  'Coding',
  'CodeableConcept',
  'DataRequirement',
  'UsageContext',
] as const;
type ComplexType = (typeof COMPLEX_TYPES)[number];

export const isComplex = (type: string): boolean => COMPLEX_TYPES.some((it) => it === type);

/** An input of an operation. Its parsing, its OperationDefinition and its GraphQL argument follow from this. */
export interface ParameterSpec {
  type: TextType | 'boolean' | 'integer' | ComplexType | 'parts';
  /** For the type `parts`. */
  parts?: ParameterSpecs;
  required?: true;
  list?: true;
  /** Another name under which a REST request may give it. */
  alias?: string;
  /** The only codes that it takes. */
  choices?: readonly string[];
  documentation: string;
  /** Describes the GraphQL argument, where `documentation` says things that hold only for REST. */
  argumentDescription?: string;
}
export type ParameterSpecs = Record<string, ParameterSpec>;

type ValueOf<Spec extends ParameterSpec> = Spec extends { choices: readonly (infer Choice)[] }
  ? Choice
  : Spec extends { parts: infer Parts extends ParameterSpecs }
    ? InputOf<Parts>
    : (Record<TextType, string> &
        Record<Exclude<ComplexType, 'Resource'>, JsonObject> & {
          boolean: boolean;
          integer: number;
          Resource: Resource;
          parts: Record<string, unknown>;
        })[Spec['type']];

export type InputOf<Specs extends ParameterSpecs> = {
  [Name in keyof Specs]: Specs[Name] extends { list: true }
    ? ValueOf<Specs[Name]>[]
    : ValueOf<Specs[Name]> | (Specs[Name] extends { required: true } ? never : undefined);
};

/** Optional parameters with one plain value each. */
export type OptionSpecs = Record<
  string,
  ParameterSpec & { type: TextType | 'boolean'; required?: never; list?: never }
>;

/** Their values, with codes not yet checked against their choices. */
export type OptionsOf<Specs extends OptionSpecs> = {
  [Name in keyof Specs]?: (Specs[Name]['type'] extends 'boolean' ? boolean : string) | undefined;
};
