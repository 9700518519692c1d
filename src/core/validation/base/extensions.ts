import { quoted } from '../../../fhir/finding.js';
import { asString } from '../../../fhir/json.js';
import type { ElementNode } from '../element-node.js';
import { eitherOf, shortened, type FindingCollector } from '../finding-collector.js';
import { extensionUrlOf } from '../profiles/discriminator-path.js';
import type { Profile } from '../profiles/profile.js';
import type { ProfileChecker } from '../profiles/profile-check.js';
import { isA } from './base-rules.js';

/** The url of an extension's definition. The parts of a complex extension have none. */
export function definitionUrlOf(node: ElementNode): string | undefined {
  const url = node.type === 'Extension' ? asString(node.object?.url) : undefined;
  return url?.includes(':') ? url : undefined;
}

/** Whether a node is at a path such as `Quantity` or `OperationOutcome.issue`. */
function isAt(node: ElementNode, path: string): boolean {
  if (isA(node, path)) return true;
  const dot = path.lastIndexOf('.');
  if (dot === -1 || node.parent === undefined) return false;
  const name = path.slice(dot + 1).replace(/\[x\]|:.*/g, '');
  return (
    (name === node.name || name === node.member?.name) && isAt(node.parent, path.slice(0, dot))
  );
}

function allows({ type, expression }: Profile['contexts'][number], host: ElementNode): boolean {
  if (type === 'extension') return [host, host.parent].some((it) => it?.object?.url === expression);
  if (type !== 'element') return true;
  // Definitions say Element when they mean anywhere, resources included.
  return expression === 'Element' || isAt(host, expression.slice(expression.indexOf('#') + 1));
}

const countsByHost = new WeakMap<ElementNode, Map<unknown, number>>();

function countOn(host: ElementNode, url: unknown): number {
  let counts = countsByHost.get(host);
  if (counts === undefined) {
    countsByHost.set(host, (counts = new Map<unknown, number>()));
    for (const { type, object } of host.children) {
      if (type === 'Extension') counts.set(object?.url, (counts.get(object?.url) ?? 0) + 1);
    }
  }
  return counts.get(url) ?? 0;
}

/** The parts of a complex extension whose names no edition of its definition has. */
function strayParts(
  node: ElementNode,
  editions: Profile[],
  checker: ProfileChecker,
): ElementNode[] {
  const parts = node.childrenNamed('extension').filter((part) => !definitionUrlOf(part));
  if (parts.length === 0) return [];
  const slices = editions.flatMap(({ root }) => [
    ...(root.children.get('extension')?.slices.values() ?? []),
  ]);
  checker.conformance.spend(slices.length);
  const names = new Set(slices.map(extensionUrlOf));
  return names.size === 0 ? [] : parts.filter(({ object }) => !names.has(asString(object?.url)));
}

/** Checks an extension's content against its definition, and warns if it is out of place. */
export function checkExtension(
  node: ElementNode,
  url: string,
  checker: ProfileChecker,
  report: FindingCollector,
): void {
  const editions = checker.conformance.editionsOf(url).filter(({ type }) => type === 'Extension');
  const { parent: host } = node;
  if (editions.length === 0 || host === undefined) return;
  report.addAll(checker.closest(node, editions));

  const warn = (rule: string, fault: string, path = node.path) =>
    report.add({
      severity: 'warning',
      code: 'extension',
      rule,
      path,
      message: `The extension ${shortened(url)} ${fault}.`,
    });
  const contexts = editions.flatMap((edition) => edition.contexts);
  checker.conformance.spend(contexts.length);
  if (contexts.length > 0 && !contexts.some((context) => allows(context, host))) {
    const places = eitherOf([...new Set(contexts.map(({ expression }) => expression))]);
    warn('extension-context', `is meant for ${shortened(places, 500)}, not for ${host.name}`);
  }
  for (const { object, path } of strayParts(node, editions, checker)) {
    warn('extension-part', `has no part ${quoted(asString(object?.url) ?? '')}`, path);
  }
  const max = Math.max(...editions.map(({ root }) => root.max));
  if (max > 0 && countOn(host, url) > max) {
    const times = max === 1 ? 'once' : `${max} times`;
    warn('extension-repeats', `may appear only ${times} here`, `${host.path}.${node.name}`);
  }
  const isModifier = node.name === 'modifierExtension';
  if (!editions.some(({ root }) => root.isModifier === isModifier)) {
    warn('extension-modifier', `belongs in ${isModifier ? 'extension' : 'modifierExtension'}`);
  }
}
