import {
  capitalized,
  type Definitions,
  type ElementDefinition,
} from '../../../../fhir/definitions.js';
import { nameIn } from '../../profiles/constraint-tree.js';

/** An element of the base spec. */
export interface SpecElement {
  element: ElementDefinition;
  /** From the type that defines it: `HumanName.given`. */
  path: string;
  /** Its place among the elements of that type. */
  position: number;
  types: string[];
  /** For a choice, the type that each name such as `valueQuantity` stands for. */
  choices: ReadonlyMap<string, string>;
}

const elementsByStructure = new WeakMap<object, Map<string, SpecElement>>();

/** A type's elements by each of their names. */
export function elementsOfType(type: string, definitions: Definitions): Map<string, SpecElement> {
  const owner = definitions.isPrimitive(type) ? 'Element' : type;
  const structure = definitions.structureOf(owner);
  let byName = elementsByStructure.get(structure);
  if (byName !== undefined) return byName;
  elementsByStructure.set(structure, (byName = new Map<string, SpecElement>()));
  const elements = new Set([...structure.members.values()].map(({ element }) => element));
  for (const [position, element] of [...elements].entries()) {
    const { name, types, choice } = element;
    const choices = new Map(choice ? types.map((it) => [name + capitalized(it), it]) : []);
    const spec = { element, path: `${owner}.${name}`, position, types, choices };
    for (const key of [name, ...choices.keys()]) byName.set(key, spec);
  }
  return byName;
}

/** A value of such a type has elements that the type does not name. */
const isOpen = (type: string, definitions: Definitions): boolean =>
  !definitions.isType(type) || /^(Domain|Canonical|Metadata)?Resource$/.test(type);

/** The element of this name in any of the types. It is `unknown` where that cannot be told. */
export function findElement(
  types: string[],
  name: string,
  definitions: Definitions,
): SpecElement | 'absent' | 'unknown' {
  if (name === 'value' && types.some((type) => definitions.isPrimitive(type))) return 'unknown';
  const [found, ...others] = types
    .filter((type) => definitions.isType(type))
    .flatMap((type) => elementsOfType(type, definitions).get(name) ?? []);
  if (found === undefined) {
    const isCertain = types.length > 0 && !types.some((type) => isOpen(type, definitions));
    return isCertain ? 'absent' : 'unknown';
  }
  const isAlike = ({ types: other, element }: SpecElement) =>
    other.join() === found.types.join() && element.list === found.element.list;
  return others.every(isAlike) ? found : 'unknown';
}

/** The types that the base spec gives the element at a path such as `Patient.name.given`. */
export function typesAt(path: string, definitions: Definitions): string[] | 'absent' | 'unknown' {
  const [type = '', ...names] = path.split('.').map(nameIn);
  if (!definitions.isType(type)) return 'absent';
  let types = [type];
  for (const name of names) {
    const found = findElement(types, name, definitions);
    if (typeof found === 'string') return found;
    const chosen = found.choices.get(name);
    types = chosen === undefined ? found.types : [chosen];
  }
  return types;
}

export const mayExist = (path: string, definitions: Definitions): boolean =>
  typesAt(path, definitions) !== 'absent';
