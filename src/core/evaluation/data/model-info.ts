// FHIR's types as CQL sees them, from the ModelInfo that cql-exec-fhir carries.
import { FHIRWrapper } from 'cql-exec-fhir';
import { capitalized } from '../../../fhir/definitions.js';
import { refuse } from '../evaluation-error.js';

// cql-exec-fhir leaves these three untyped.
interface TypeSpecifier {
  name?: string;
  namespace?: string;
  elementType?: TypeSpecifier;
  choices?: TypeSpecifier[];
}

interface ClassInfo {
  name: string;
  modelInfo: ModelInfo;
  elements: { name: string; typeSpecifier?: TypeSpecifier }[];
  parentClasses(): ClassInfo[];
}

interface ModelInfo {
  findClass(name: string): ClassInfo | undefined;
}

/** One key of a type's JSON. A choice element has one for each of its types. */
export interface Member {
  key: string;
  /** Such as `Period` or `System.String`. */
  type: string;
  isList: boolean;
}

export interface FhirType {
  /** Its own, then each above it. */
  names: string[];
  /** By the name that CQL uses. A choice element has several members. */
  elements: ReadonlyMap<string, Member[]>;
  members: ReadonlyMap<string, Member>;
  /** For a primitive, the System type of its value. */
  valueType: string | undefined;
}

let modelInfo: ModelInfo | undefined;
const types = new Map<string, FhirType>();

function classNamed(name: string): ClassInfo | undefined {
  modelInfo ??= (FHIRWrapper.FHIRv401().wrap({}, 'Patient').getTypeInfo() as ClassInfo).modelInfo;
  return modelInfo.findClass(`FHIR.${name}`);
}

/** JSON names a choice after the type that a profile constrains. */
export const suffixFor = (type: string): string =>
  capitalized(type.replace(/^(Simple|Money)Quantity$/, 'Quantity'));

function membersOf(element: string, specifier: TypeSpecifier = {}): Member[] {
  const { choices, elementType } = specifier;
  const typeOf = ({ namespace, name = 'Element' }: TypeSpecifier) =>
    namespace === 'System' ? `System.${name}` : name;
  if (choices === undefined) {
    return [{ key: element, type: typeOf(elementType ?? specifier), isList: !!elementType }];
  }
  return choices
    .map(typeOf)
    .map((type) => ({ key: element + suffixFor(type), type, isList: false }));
}

function described(info: ClassInfo): FhirType {
  const lineage = [info, ...info.parentClasses()];
  const elements = new Map(
    lineage
      .toReversed()
      .flatMap((it) => it.elements)
      .map(({ name, typeSpecifier }) => [name, membersOf(name, typeSpecifier)]),
  );
  const members = new Map([...elements.values()].flat().map((it) => [it.key, it]));
  const valueType = members.get('value')?.type;
  return {
    names: lineage.map(({ name }) => name),
    elements,
    members,
    valueType: valueType?.startsWith('System.') ? valueType : undefined,
  };
}

export function fhirType(name: string): FhirType {
  let type = types.get(name);
  if (type === undefined) {
    type = described(classNamed(name) ?? refuse(`with ${name}, which is no type of FHIR R4`));
    types.set(name, type);
  }
  return type;
}
