import { createRequire } from 'node:module';
import { installedPath } from '../../installation.js';
import { definitionsOf } from '../definitions.js';
import { ownEntry } from '../json.js';
import type { FhirRelease } from '../release.js';
import type { Outline } from './outline.js';

/** The types and elements of one FHIR version. */
export interface Vocabulary {
  isResourceType(name: string): boolean;
  /** A backbone element's type is its path. */
  typeOf(owner: string, name: string): string | undefined;
}

const isPrimitive = (type: string): boolean => /^[a-z]/.test(type);

export function vocabularyOf(fhir: FhirRelease): Vocabulary {
  const definitions = definitionsOf(fhir);
  return {
    isResourceType: (name) => definitions.isResourceType(name),
    typeOf: (owner, name) => definitions.structureOf(owner).members.get(name)?.type,
  };
}

type Model = Record<'path2Type' | 'pathsDefinedElsewhere' | 'type2Parent', Record<string, string>>;

/** The fhirpath package has a model of STU3. */
export function stu3Vocabulary(): Vocabulary {
  const { path2Type, pathsDefinedElsewhere, type2Parent } = createRequire(
    installedPath('package.json'),
  )('fhirpath/fhir-context/stu3') as Model;
  return {
    isResourceType: (name) => ownEntry(type2Parent, name)?.endsWith('Resource') === true,
    typeOf(owner, name) {
      const path = `${owner === 'SimpleQuantity' ? 'Quantity' : owner}.${name}`;
      const type = ownEntry(pathsDefinedElsewhere, path) ?? ownEntry(path2Type, path);
      return type === 'BackboneElement' || type === 'Element' ? path : type;
    },
  };
}

/** Whether a FHIR version has every type and element of an outline, and has them in that form. */
export function fits(outline: Outline, vocabulary: Vocabulary, owner = ''): boolean {
  const { name, isResource, value, children } = outline;
  if (isResource && !vocabulary.isResourceType(name)) return false;
  const type = isResource ? name : vocabulary.typeOf(owner, name);
  if (type === undefined) return false;
  if (isPrimitive(type)) return children.every((child) => /^(id|extension)$/.test(child.name));
  return value === undefined && children.every((child) => fits(child, vocabulary, type));
}
