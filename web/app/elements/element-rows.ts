// An element's children, labelled and ordered by HL7's definitions.
import { groupedBy } from '../../../src/fhir/grouping';
import {
  asObject,
  asString,
  isObject,
  isResource,
  objectsIn,
  type Json,
  type JsonObject,
} from '../../../src/fhir/json';
import { capitalised, inWords } from '../ui/format-text';
import { datatypeInWords } from './datatype-text';
import { nameOfExtension } from './extensions';

export interface DefinedElement {
  name: string;
  types: string[];
  isChoice: boolean;
  short: string | null;
}

/** By the name of a type, or the path of a backbone element. */
export type Definitions = ReadonlyMap<string, readonly DefinedElement[]>;

export interface Typed {
  value: Json;
  /** Undefined for an element that FHIR does not define. */
  type: string | undefined;
}

export interface Row {
  /** The element's name without the type of a choice, or the short name of an extension. */
  name: string;
  label: string;
  /** HL7's short description, or the url of an extension. */
  hint: string | undefined;
  values: Typed[];
}

const EXTENSIONS = ['modifierExtension', 'extension'];

/** Where one of these has only that element, it is read as that element, of this type. */
const WRAPPED = new Map([
  ['Timing.repeat', 'Timing.repeat'],
  ['CodeableReference.concept', 'CodeableConcept'],
  ['CodeableReference.reference', 'Reference'],
]);

function typedValue(value: Json, type: string | undefined): Typed {
  if (isResource(value)) return { value, type: value.resourceType };
  const [[name, only] = [], ...others] = Object.entries(asObject(value) ?? {});
  const inner = WRAPPED.get(`${type ?? ''}.${name ?? ''}`);
  return inner && only && others.length === 0 ? { value: only, type: inner } : { value, type };
}

const typed = (found: Json | undefined, type: string | undefined): Typed[] =>
  (Array.isArray(found) ? found : [found]).flatMap((value) =>
    value == null ? [] : typedValue(value, type),
  );

const membersOf = (type: string | undefined, definitions: Definitions) =>
  (definitions.get(type ?? '') ?? []).flatMap((element) =>
    element.types.map((type) => ({
      key: element.name + (element.isChoice ? capitalised(type) : ''),
      type,
      element,
    })),
  );

/** A simple extension stands for its value. */
function valueOfExtension(extension: JsonObject, definitions: Definitions): Typed[] {
  const { url, id, ...rest } = extension;
  const [key, ...others] = Object.keys(rest);
  const member = membersOf('Extension', definitions).find((it) => it.key === key);
  return member?.element.name === 'value' && others.length === 0
    ? typed(rest[member.key], member.type)
    : [{ value: rest, type: 'Extension' }];
}

function extensionRows(holder: JsonObject, definitions: Definitions): Row[] {
  return EXTENSIONS.flatMap((list) =>
    [...groupedBy(objectsIn(holder[list]), ({ url }) => asString(url))].map(([url, all]) => {
      const name = nameOfExtension({ url });
      return {
        name,
        label:
          (inWords(name) || 'Extension') + (list === 'extension' ? '' : ' (changes the meaning)'),
        hint: url,
        values: all.flatMap((it) => valueOfExtension(it, definitions)),
      };
    }),
  );
}

/** Those that FHIR defines come first, then any others, then the extensions. */
export function rowsOf(
  holder: JsonObject,
  type: string | undefined,
  definitions: Definitions,
): Row[] {
  const members = membersOf(type, definitions).filter(({ key }) => !EXTENSIONS.includes(key));
  const defined = members.flatMap(({ key, type, element: { name, short } }): Row[] => {
    const label = inWords(name);
    const ofPrimitive = objectsIn(holder[`_${key}`]).flatMap((it) =>
      extensionRows(it, definitions),
    );
    return [
      { name, label, hint: short ?? undefined, values: typed(holder[key], type) },
      ...ofPrimitive.map((row) => ({ ...row, label: `${label}: ${row.label.toLowerCase()}` })),
    ];
  });
  const known = new Set([
    'resourceType',
    ...EXTENSIONS,
    ...members.flatMap(({ key }) => [key, `_${key}`]),
  ]);
  const others = Object.keys(holder)
    .filter((name) => !known.has(name))
    .map((name) => ({
      name,
      label: inWords(name),
      hint: undefined,
      values: typed(holder[name], undefined),
    }));
  return [...defined, ...others, ...extensionRows(holder, definitions)].filter(
    ({ values }) => values.length > 0,
  );
}

const HEADLINES =
  'title text display name label path code product type description mode source linkId';

/** What tells one member of a list from the next. */
export function headlineOf(
  holder: JsonObject,
  type: string | undefined,
  definitions: Definitions,
): string {
  const rows = rowsOf(holder, type, definitions);
  const wordsOf = ({ value, type }: Typed) => asString(value) ?? datatypeInWords(type, value);
  const named = HEADLINES.split(' ').flatMap((name) => rows.filter((row) => row.name === name));
  const inner = objectsIn(holder.resource).find(isResource);
  if (inner) return headlineOf(inner, inner.resourceType, definitions);
  const words = [...named, ...rows]
    .map(({ values: [first] }) => first && wordsOf(first))
    .find(Boolean);
  return [asString(holder.resourceType), words].filter(Boolean).join(': ');
}

/** How many lines it takes, roughly. Counting stops soon after `most`. */
export function sizeOf(value: Json | undefined, most: number): number {
  if (!Array.isArray(value) && !isObject(value)) return 1;
  if (isObject(value) && (value.coding ?? value.system) && !value.concept) return 1;
  let size = 0;
  for (const member of Object.values(value)) {
    size += sizeOf(member, most - size);
    if (size > most) break;
  }
  return size;
}
