import { quoted, type Finding, type Severity } from '../../../fhir/finding.js';
import { asString, objectsIn } from '../../../fhir/json.js';
import { oncePer } from '../../../fhir/once-per.js';
import { labelOf } from '../../../fhir/release.js';
import type { Conformance } from '../definitions/conformance.js';
import type { ElementNode } from '../element-node.js';
import { eitherOf, shortened } from '../finding-collector.js';
import { extensionUrlOf } from './discriminator-path.js';
import { allows, contextsOf, type ExtensionContext } from './extension-contexts.js';
import type { Profile } from './profile.js';

export interface PlacementFault {
  rule: string;
  path: string;
  /** What follows "The extension URL". */
  predicate: string;
}

export const asFinding = (
  url: string,
  { rule, path, predicate }: PlacementFault,
  severity: Severity,
): Finding => ({
  severity,
  code: 'extension',
  rule,
  path,
  message: `The extension ${shortened(url)} ${predicate}.`,
});

const extensionCountsOf = oncePer((host: ElementNode) => {
  const counts = new Map<unknown, number>();
  for (const { type, object } of host.children) {
    if (type === 'Extension') counts.set(object?.url, (counts.get(object?.url) ?? 0) + 1);
  }
  return counts;
});

const countOn = (host: ElementNode, url: unknown): number => extensionCountsOf(host).get(url) ?? 0;

/** The parts of a complex extension whose names no edition of its definition has. */
function strayParts(node: ElementNode, editions: readonly Profile[], conformance: Conformance) {
  const parts = node
    .childrenNamed('extension')
    .filter(({ object }) => !asString(object?.url)?.includes(':'));
  if (parts.length === 0 || editions.some(({ gap }) => gap !== undefined)) return [];
  const slices = editions.flatMap(({ root }) => [
    ...(root.children.get('extension')?.slices ?? []),
  ]);
  conformance.spend(slices.length);
  const names = new Set(slices.map(([name, slice]) => extensionUrlOf(slice) ?? name));
  return names.size === 0
    ? []
    : parts.filter(({ object }) => !names.has(asString(object?.url) ?? ''));
}

export function contextFault(
  node: ElementNode,
  host: ElementNode,
  contexts: readonly ExtensionContext[],
): PlacementFault {
  const places = eitherOf([...new Set(contexts.map(({ expression }) => expression))]);
  const predicate =
    contexts.length === 0
      ? `has no context in FHIR ${labelOf(node.definitions.fhir)}`
      : `is meant for ${shortened(places, 500)}, not for ${host.name}`;
  return { rule: 'extension-context', path: node.path, predicate };
}

/** How an extension is out of place by every edition of its definition. It runs no FHIRPath. */
export function placementFaults(
  node: ElementNode,
  editions: readonly Profile[],
  conformance: Conformance,
): PlacementFault[] {
  const { parent: host, definitions } = node;
  if (host === undefined) return [];
  const faults: PlacementFault[] = [];
  const contexts = editions.flatMap((edition) => contextsOf(edition, definitions.fhir));
  conformance.spend(contexts.length);
  if (
    contexts.every((context) => allows(context, host) === false) &&
    editions.every(({ definition }) => objectsIn(definition.structureDefinition.context).length > 0)
  ) {
    faults.push(contextFault(node, host, contexts));
  }
  for (const { object, path } of strayParts(node, editions, conformance)) {
    const predicate = `has no part ${quoted(asString(object?.url) ?? '')}`;
    faults.push({ rule: 'extension-part', path, predicate });
  }
  const max = Math.max(...editions.map(({ root }) => root.max));
  if (max > 0 && countOn(host, node.object?.url) > max) {
    const predicate = `may appear only ${max === 1 ? 'once' : `${max} times`} here`;
    faults.push({ rule: 'extension-repeats', path: `${host.path}.${node.name}`, predicate });
  }
  const isModifier = node.name === 'modifierExtension';
  if (!editions.some(({ root, gap }) => root.isModifier === isModifier || gap !== undefined)) {
    const predicate = `belongs in ${isModifier ? 'extension' : 'modifierExtension'}`;
    faults.push({ rule: 'extension-modifier', path: node.path, predicate });
  }
  return faults;
}
