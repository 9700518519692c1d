import { readFileSync } from 'node:fs';
import { inProject } from '../project.js';
import { CORE_PACKAGES } from './packages.js';

/** The XHTML that a narrative may use. Only the XPath of R4's txt-1 spells the names out. */
export function distillNarrativeNames() {
  const file = inProject('node_modules', CORE_PACKAGES.r4, 'StructureDefinition-Narrative.json');
  const { xpath } = JSON.parse(readFileSync(file, 'utf8'))
    .differential.element.flatMap(({ constraint = [] }) => constraint)
    .find(({ key }) => key === 'txt-1');
  const [elements, attributes] = xpath
    .split(' and ')
    .map((half) => [...half.matchAll(/'(\w+)'/g)].map(([, name]) => name));
  return { elements, attributes };
}
