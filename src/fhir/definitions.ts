import { readFileSync } from 'node:fs';
import { installedPath } from '../installation.js';
import type { FhirRelease } from './release.js';

export interface ElementDefinition {
  /** Without the `[x]` of a choice. */
  name: string;
  /** A primitive, a data type, `Resource`, or the path of a backbone element. */
  types: string[];
  choice?: true;
  required?: true;
  list?: true;
  /** An attribute in XML, which cannot carry extensions. */
  attribute?: true;
  summary?: true;
  /** It can change the meaning of the elements beside it. */
  modifier?: true;
  /** HL7's short description. */
  short?: string;
}

/** An element under one of its names in JSON and XML: a choice has a name for each type. */
export interface Member {
  name: string;
  type: string;
  element: ElementDefinition;
  /** `_name`, which has the id and extensions of a primitive. */
  extrasName: string;
  isPrimitive: boolean;
}

export interface Structure {
  /** In the order of the definition, which is XML's. */
  members: ReadonlyMap<string, Member>;
  required: readonly ElementDefinition[];
}

interface StructureIndex {
  primitives: Record<string, { pattern?: string }>;
  resources: Record<string, { canonical: boolean }>;
  structures: Record<string, ElementDefinition[]>;
}

/** Reads one of the files that the build distills from HL7's packages. */
export const readDistilled = (fhir: FhirRelease, name: string): unknown =>
  JSON.parse(readFileSync(installedPath('dist', 'definitions', fhir, `${name}.json`), 'utf8'));

export const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

const membersOf = (element: ElementDefinition, primitives: ReadonlySet<string>): Member[] =>
  element.types.map((type) => {
    const name = element.choice ? element.name + capitalized(type) : element.name;
    return { name, type, element, extrasName: `_${name}`, isPrimitive: primitives.has(type) };
  });

/** The types of one FHIR release. */
export class Definitions {
  private readonly index: StructureIndex;
  private readonly structures = new Map<string, Structure>();
  // These are asked about for every element, and a set answers sooner than a large object.
  private readonly primitives: Set<string>;
  private readonly resources: Set<string>;

  constructor(readonly fhir: FhirRelease) {
    this.index = readDistilled(fhir, 'structures') as StructureIndex;
    this.primitives = new Set(Object.keys(this.index.primitives));
    this.resources = new Set(this.resourceTypes);
  }

  get resourceTypes(): string[] {
    return Object.keys(this.index.resources);
  }

  isResourceType(type: string): boolean {
    return this.resources.has(type);
  }

  /** Whether resources of this type are artifacts, with a canonical and a lifecycle. */
  isCanonicalType(type: string): boolean {
    return this.index.resources[type]?.canonical === true;
  }

  /** Any type that FHIR defines, abstract or not. */
  isType(type: string): boolean {
    return this.isPrimitive(type) || Object.hasOwn(this.index.structures, type);
  }

  isPrimitive(type: string): boolean {
    return this.primitives.has(type);
  }

  /** Whether an element of this type holds a whole resource. */
  holdsResource(type: string): boolean {
    return type === 'Resource' || this.isResourceType(type);
  }

  /** The member that a JSON key belongs to: `_name` has the id and extensions of `name`. */
  memberForKey(type: string, key: string): Member | undefined {
    const { members } = this.structureOf(type);
    if (!key.startsWith('_')) return members.get(key);
    const member = members.get(key.slice(1));
    return member && this.isPrimitive(member.type) && !member.element.attribute
      ? member
      : undefined;
  }

  patternOf(primitive: string): string | undefined {
    return this.index.primitives[primitive]?.pattern;
  }

  /** The members of a resource type, a data type or a backbone element. */
  structureOf(type: string): Structure {
    let structure = this.structures.get(type);
    if (structure === undefined) {
      const elements = this.index.structures[type];
      if (!Array.isArray(elements)) throw new Error(`${this.fhir} defines no structure ${type}`);
      structure = {
        members: new Map(
          elements
            .flatMap((element) => membersOf(element, this.primitives))
            .map((member) => [member.name, member]),
        ),
        required: elements.filter((element) => element.required),
      };
      this.structures.set(type, structure);
    }
    return structure;
  }
}

const loaded: Partial<Record<FhirRelease, Definitions>> = {};

export const definitionsOf = (fhir: FhirRelease): Definitions =>
  (loaded[fhir] ??= new Definitions(fhir));
