import type { ASTNode, FieldNode, SelectionNode } from 'graphql';
import { referenceCodesOf } from '../../../core/search/includes.js';
import { searchParametersOf } from '../../../core/search/parameters.js';
import type { Pair } from '../../../core/search/query.js';
import { splitUnescaped } from '../../../core/search/value-conditions.js';
import { definitionsOf } from '../../../fhir/definitions.js';
import { quoted } from '../../../fhir/finding.js';
import { ownEntry, type Json, type JsonObject } from '../../../fhir/json.js';
import { didYouMean } from '../../../fhir/near-names.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { jsonOf } from '../../graphql/scalars.js';
import { argumentNameOf, argumentsOf, type ArgumentKind, type Field } from './fields.js';
import { textOf } from './nodes.js';

/** A query that does not fit the types. Many types may be tried, so its message waits until it is needed. */
export class Misfit extends Error {
  constructor(
    readonly node: ASTNode,
    readonly explain: () => string,
  ) {
    super();
  }
}

export interface Arguments {
  id?: string | undefined;
  type?: string | undefined;
  optional: boolean;
  fhirpath?: string | undefined;
  offset: number;
  count?: number | undefined;
  /** Elements of a value, each with the texts of which it must have one. */
  filters: [name: string, texts: string[]][];
  criteria: Pair[];
  sort?: string | undefined;
  cursor?: string | undefined;
  /** The code of the search parameter that leads back to the resource. */
  reference?: string | undefined;
}

export interface Directives {
  flatten: boolean;
  first: boolean;
  singleton: boolean;
  slice: string | undefined;
}

const EXPECTED: Record<ArgumentKind, [words: string, test: (texts: string[]) => boolean]> = {
  id: ['one id', (texts) => texts.length === 1],
  type: ['one resource type', (texts) => texts.length === 1],
  text: ['one string', (texts) => texts.length === 1],
  count: ['a whole number from 0 up', (texts) => /^\d{1,9}$/.test(texts.join())],
  flag: ['true or false', (texts) => /^(true|false)$/.test(texts.join())],
  filter: ['a value, or a list of values', (texts) => texts.length > 0],
  criterion: ['a value, or a list of values', (texts) => texts.length > 0],
};

function textsOf(value: Json, kind: ArgumentKind, node: ASTNode, what: string): string[] {
  const texts = (Array.isArray(value) ? value : [value]).map(textOf);
  const [words, test] = EXPECTED[kind];
  if (texts.every((text) => text !== undefined) && test(texts)) return texts;
  throw new Misfit(node, () => `${what} takes ${words}.`);
}

/** Alternatives come as a list here, so a comma is only a character. */
const asSearchValue = (texts: string[]): string =>
  texts.map((text) => splitUnescaped(text, ',').join('\\,')).join();

/** `place` names the field, as `Library.content`. An argument that is null counts as left out. */
export function readArguments(
  fhir: FhirRelease,
  field: Field,
  node: FieldNode,
  place: string,
  variables: JsonObject,
): Arguments {
  const nodes = node.arguments ?? [];
  const kinds = nodes.length > 0 ? argumentsOf(fhir, field) : {};
  const given = nodes.flatMap((argument) => {
    const name = argument.name.value;
    const kind = ownEntry(kinds, name);
    if (kind === undefined) {
      const hint = () => didYouMean(name, Object.keys(kinds));
      throw new Misfit(argument, () => `${place} has no argument ${quoted(name)}.${hint()}`);
    }
    const value = jsonOf(argument.value, variables);
    if (value === null) return [];
    return {
      name,
      kind,
      texts: textsOf(value, kind, argument, `The argument ${name} of ${place}`),
    };
  });
  const one = (name: string) =>
    given.find((it) => it.name === name && it.kind !== 'filter' && it.kind !== 'criterion')
      ?.texts[0];
  const misfit = (words: string) => new Misfit(node, () => `${place} ${words}.`);

  const [id, type, count] = [one('id'), one('type'), one('_count')];
  if (field.source === 'read' && id === undefined) throw misfit('needs the argument id');
  if (type !== undefined && !definitionsOf(fhir).isResourceType(type))
    throw misfit(`takes a resource type, and ${quoted(type)} is none`);
  const cursor = one('cursor') ?? one('_cursor');

  const { finds = '' } = field;
  const codeAmong = (codes: Iterable<string>, name = '') =>
    [...codes].find((code) => argumentNameOf(code) === argumentNameOf(name));
  const links = field.reverse ? referenceCodesOf(fhir, finds) : [];
  const reference = codeAmong(links, one('_reference'));
  if (field.reverse && reference === undefined)
    throw misfit(
      `needs _reference, with one of: ${links.map(argumentNameOf).join(', ') || 'none'}`,
    );
  const criteria = given
    .filter(({ kind }) => kind === 'criterion')
    .map(({ name, texts }): Pair => [
      codeAmong(searchParametersOf(fhir).of(finds).keys(), name) ?? name,
      asSearchValue(texts),
    ]);
  return {
    id,
    type,
    optional: one('optional') === 'true',
    fhirpath: one('fhirpath'),
    offset: Number(one('_offset') ?? 0),
    count: count === undefined ? undefined : Number(count),
    filters: given.filter(({ kind }) => kind === 'filter').map(({ name, texts }) => [name, texts]),
    criteria: [...criteria, ...new URLSearchParams(one('_search'))],
    sort: one('_sort'),
    cursor,
    reference,
  };
}

const directiveOn = ({ directives }: SelectionNode, name: string) =>
  directives?.find((directive) => directive.name.value === name);

/** The one argument of a directive, if the node has that directive. */
function directiveValue(
  node: SelectionNode,
  name: string,
  kind: ArgumentKind,
  variables: JsonObject,
) {
  const [argument] = directiveOn(node, name)?.arguments ?? [];
  return argument && textsOf(jsonOf(argument.value, variables), kind, argument, `@${name}`)[0];
}

export const isLeftOut = (node: SelectionNode, variables: JsonObject): boolean =>
  directiveValue(node, 'skip', 'flag', variables) === 'true' ||
  directiveValue(node, 'include', 'flag', variables) === 'false';

export const readDirectives = (node: FieldNode, variables: JsonObject): Directives => ({
  flatten: directiveOn(node, 'flatten') !== undefined,
  first: directiveOn(node, 'first') !== undefined,
  singleton: directiveOn(node, 'singleton') !== undefined,
  slice: directiveValue(node, 'slice', 'text', variables),
});
