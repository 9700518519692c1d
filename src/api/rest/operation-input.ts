import { BadParameter, NotSupported } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import {
  asString,
  ExactNumber,
  isObject,
  isResource,
  type Json,
  type JsonObject,
} from '../../fhir/json.js';
import { isComplex, type ParameterSpec, type ParameterSpecs } from '../shapes/parameters.js';
import { GENERAL_PARAMETERS } from './query-string.js';

export type Given = [name: string, value: Json | undefined];

function convert(
  operation: string,
  name: string,
  { type, choices, parts }: ParameterSpec,
  value: Json | undefined,
): unknown {
  const wrong = (expected: string) =>
    new BadParameter(
      `The parameter ${name} takes ${expected}${typeof value === 'string' ? `, not ${quoted(value)}` : ''}.`,
    );
  if (parts !== undefined) {
    if (Array.isArray(value)) return readInput(operation, parts, givenIn({ parameter: value }));
    throw wrong(`the parts ${Object.keys(parts).join(', ')}, in a Parameters body`);
  }
  if (isComplex(type)) {
    if (type === 'Resource' ? isResource(value) : isObject(value)) return value;
    throw wrong(`a ${type}, in a Parameters body`);
  }
  const plain =
    value instanceof ExactNumber
      ? value.text
      : isObject(value) && type === 'code'
        ? value.code
        : value;
  if (typeof plain === 'object' || plain === undefined) throw wrong(`a ${type}`);
  const text = String(plain);
  if (text === '') throw new BadParameter(`The parameter ${name} is empty.`);
  if (type === 'boolean' && text !== 'true' && text !== 'false') throw wrong('true or false');
  if (type === 'integer' && !/^\d{1,9}$/.test(text)) throw wrong('a whole number from 0 up');
  if (choices?.includes(text) === false) throw wrong(choices.join(', '));
  return type === 'boolean' ? text === 'true' : type === 'integer' ? Number(text) : text;
}

/** The names and values in a Parameters resource. Any primitive type will do for any other. */
export function givenIn({ parameter = [] }: JsonObject): Given[] {
  if (!Array.isArray(parameter)) throw new BadParameter('Parameters.parameter must be a list.');
  return parameter.map((item, index) => {
    const name = isObject(item) ? asString(item.name) : undefined;
    if (!isObject(item) || name === undefined)
      throw new BadParameter(`Parameters.parameter[${index}] has no name.`);
    const keys = Object.keys(item).filter(
      (key) => key.startsWith('value') || key === 'resource' || key === 'part',
    );
    if (keys.length > 1)
      throw new BadParameter(`Parameters.parameter[${index}] has more than one value.`);
    return [name, item[keys[0] ?? '']];
  });
}

/** Holds what was given to an operation's declaration. Nothing that it does not know is ignored. */
export function readInput(
  operation: string,
  specs: ParameterSpecs,
  given: Iterable<Given>,
): Record<string, unknown> {
  const input: Record<string, unknown> = {};
  for (const [written, value] of given) {
    const name = Object.hasOwn(specs, written)
      ? written
      : (Object.keys(specs).find((key) => specs[key]?.alias === written) ?? written);
    const spec = Object.hasOwn(specs, name) ? specs[name] : undefined;
    if (spec === undefined) {
      if (GENERAL_PARAMETERS.has(name)) continue;
      const known = Object.keys(specs).join(', ') || 'none';
      const why = name.includes('Endpoint') ? ' Canonry calls no other server.' : '';
      throw new NotSupported(
        `$${operation} does not support the parameter ${quoted(name)} here.${why} It takes: ${known}.`,
      );
    }
    if (spec.list) ((input[name] ??= []) as unknown[]).push(convert(operation, name, spec, value));
    else if (name in input) throw new BadParameter(`The parameter ${name} may be given only once.`);
    else input[name] = convert(operation, name, spec, value);
  }
  for (const name in specs) {
    const { required, list } = specs[name] as ParameterSpec;
    if (required && !(name in input))
      throw new BadParameter(`$${operation} needs the parameter ${name}.`);
    if (list) input[name] ??= [];
  }
  return input;
}
