import { quoted } from '../../../fhir/finding.js';
import { asString } from '../../../fhir/json.js';
import { narrativeFaults } from '../base/narrative.js';
import { resolveLocally } from '../base/references.js';
import type { ElementNode } from '../element-node.js';

export interface Fault {
  at: ElementNode;
  message: string;
  /** Lowers the invariant's severity. */
  isMinor?: boolean;
}

const URI_TYPES = new Set(['uri', 'url', 'canonical']);

function localReferencesIn(top: ElementNode): Set<string> {
  const references = new Set<string>();
  top.walk(({ value, type, name }) => {
    if (typeof value !== 'string') return;
    if (type === 'xhtml') {
      for (const [, link] of value.matchAll(/(?:src|href)=["'](#[^"'<>]+)/g))
        references.add(link ?? '');
    } else if (value.startsWith('#') && (name === 'reference' || URI_TYPES.has(type))) {
      references.add(value);
    }
  });
  return references;
}

function unusedContained(resource: ElementNode): Fault[] {
  if (resource.object?.contained === undefined) return [];
  const references = localReferencesIn(resource);
  return resource
    .childrenNamed('contained')
    .filter(({ object }) => !references.has(`#${asString(object?.id) ?? ' '}`))
    .filter((contained) => !localReferencesIn(contained).has('#'))
    .map((at) => ({
      at,
      message: `Nothing refers to this contained ${at.type}. Refer to it as "#" and its id, or remove it.`,
    }));
}

function danglingLocalReference(node: ElementNode): Fault[] {
  const reference = asString(node.object?.reference);
  if (!reference?.startsWith('#')) return [];
  const target = resolveLocally(node, reference);
  if (reference === '#' ? target !== node.resource : target !== undefined) return [];
  return [{ at: node, message: `${quoted(reference)} names no contained resource.` }];
}

function repeatedCodes(codeSystem: ElementNode): Fault[] {
  const faults: Fault[] = [];
  const codes = new Set<string>();
  const visit = (concept: ElementNode): void => {
    const code = asString(concept.object?.code);
    if (code !== undefined && codes.has(code)) {
      faults.push({ at: concept, message: `The code ${quoted(code)} is defined more than once.` });
    }
    if (code !== undefined) codes.add(code);
    if (concept.object?.concept) concept.childrenNamed('concept').forEach(visit);
  };
  codeSystem.childrenNamed('concept').forEach(visit);
  return faults;
}

const inContained =
  (isFaulty: (contained: ElementNode) => boolean, message: string) =>
  (resource: ElementNode): Fault[] =>
    resource.object?.contained === undefined
      ? []
      : resource
          .childrenNamed('contained')
          .filter(isFaulty)
          .map((at) => ({ at, message }));

const hasMeta = (resource: ElementNode, names: string[]): boolean =>
  resource
    .childrenNamed('meta')
    .some((meta) => meta.children.some((it) => names.includes(it.name)));

/** ele-1, which holds for every element. An empty object is the structural check's to report. */
export const hasOnlyAnId = (node: ElementNode): boolean =>
  node.object?.id !== undefined &&
  !node.isResource &&
  (!node.isPrimitive || node.value === undefined) &&
  node.children.length === 1;

/**
 * Invariants of the base spec whose FHIRPath throws, takes quadratic time, runs on every resource,
 * or cannot say which element is at fault.
 */
export const NATIVE_INVARIANTS = new Map<string, (node: ElementNode) => Fault[]>([
  [
    'dom-2',
    inContained(
      ({ object }) => object?.contained !== undefined,
      'A contained resource may not contain others. Move them to the container.',
    ),
  ],
  ['dom-3', unusedContained],
  [
    'dom-4',
    inContained(
      (contained) => hasMeta(contained, ['versionId', 'lastUpdated']),
      'A contained resource may have no meta.versionId and no meta.lastUpdated.',
    ),
  ],
  [
    'dom-5',
    inContained(
      (contained) => hasMeta(contained, ['security']),
      'A contained resource may have no security label.',
    ),
  ],
  // Advice to have a narrative, which would be repeated on nearly every artifact.
  ['dom-6', () => []],
  ['ref-1', danglingLocalReference],
  ['csd-1', repeatedCodes],
  [
    'txt-1',
    (at) => narrativeFaults(asString(at.value), at.definitions.fhir).map((it) => ({ at, ...it })),
  ],
  [
    'txt-2',
    (at) =>
      typeof at.value !== 'string' || /<(?:\w+:)?img\s|>\s*[^<\s]|<!\[CDATA\[/.test(at.value)
        ? []
        : [{ at, message: 'A narrative must have some text or an image.' }],
  ],
]);
