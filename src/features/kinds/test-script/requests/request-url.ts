import { quoted } from '../../../../fhir/finding.js';
import { asObject, asString, type JsonObject } from '../../../../fhir/json.js';
import type { Location } from '../fixtures.js';
import { ActionError, Unsupported } from '../results.js';

interface Interaction {
  method: string;
  /** What it addresses where `params` does not say. */
  level: 'system' | 'type' | 'instance' | 'any';
  suffix?: string;
}

const INTERACTIONS = new Map<string, Interaction>(
  Object.entries({
    read: { method: 'GET', level: 'instance' },
    vread: { method: 'GET', level: 'instance' },
    update: { method: 'PUT', level: 'instance' },
    updateCreate: { method: 'PUT', level: 'instance' },
    patch: { method: 'PATCH', level: 'instance' },
    delete: { method: 'DELETE', level: 'instance' },
    deleteCondSingle: { method: 'DELETE', level: 'instance' },
    deleteCondMultiple: { method: 'DELETE', level: 'instance' },
    create: { method: 'POST', level: 'type' },
    search: { method: 'GET', level: 'type' },
    'search-type': { method: 'GET', level: 'type' },
    'search-system': { method: 'GET', level: 'system' },
    history: { method: 'GET', level: 'any', suffix: '_history' },
    'history-instance': { method: 'GET', level: 'instance', suffix: '_history' },
    'history-type': { method: 'GET', level: 'type', suffix: '_history' },
    'history-system': { method: 'GET', level: 'system', suffix: '_history' },
    batch: { method: 'POST', level: 'system' },
    transaction: { method: 'POST', level: 'system' },
    capabilities: { method: 'GET', level: 'system', suffix: 'metadata' },
  } as const),
);

export const codeOf = (operation: JsonObject): string | undefined =>
  asString(asObject(operation.type)?.code);

/** A code of HL7's that is no RESTful interaction names an operation, such as `validate`. */
function interactionOf(operation: JsonObject): Interaction {
  const code = codeOf(operation);
  const known = INTERACTIONS.get(code ?? '');
  if (known !== undefined) return known;
  const method = operation.sourceId === undefined ? 'GET' : 'POST';
  const system = asString(asObject(operation.type)?.system) ?? '';
  const isSpelledOut =
    /\$(?!\{)/.test(asString(operation.params) ?? '') || operation.url !== undefined;
  if (isSpelledOut || (code === undefined && operation.method !== undefined))
    return { method, level: 'any' };
  if (
    code !== undefined &&
    code !== 'operation' &&
    (system === '' || /hl7\.org\//.test(system) || code.startsWith('$'))
  )
    return { method, level: 'any', suffix: `$${code.replace(/^\$/, '')}` };
  throw new Unsupported(
    code === undefined
      ? 'The operation has neither a type nor a method.'
      : `The operation type ${quoted(code)} of ${system} is not known here.`,
  );
}

export const methodOf = (operation: JsonObject): string =>
  asString(operation.method)?.toUpperCase() ?? interactionOf(operation).method;

export interface UrlParts {
  /** With its variables filled in. */
  params: string | undefined;
  /** From `targetId`. */
  target: Location | undefined;
  /** Of the resource that is sent. */
  source: Partial<Location>;
}

/** The part of the url after the base. */
export function relativeUrl(
  operation: JsonObject,
  { params = '', target, source }: UrlParts,
): string {
  const { level, suffix } = interactionOf(operation);
  const [code, method] = [codeOf(operation), methodOf(operation)];
  const queryAt = params.includes('?') ? params.indexOf('?') : params.length;
  const [path, query] = [params.slice(0, queryAt).replace(/^\//, ''), params.slice(queryAt)];
  const sendsItself = code === 'create' || method === 'PUT';
  const stated = asString(operation.resource)?.replace(/^.*\//, '');
  const type =
    level === 'system'
      ? undefined
      : (stated ?? target?.type ?? (sendsItself ? source.type : undefined));
  const isOnInstance = path === '' && (level === 'instance' || level === 'any');
  const id = isOnInstance
    ? (target?.id ?? (method === 'PUT' && query === '' ? source.id : undefined))
    : undefined;
  if (level === 'instance' && params === '' && id === undefined)
    throw new ActionError(
      `The ${code ?? method} names no resource: give it params, a targetId or a url.`,
    );

  let last = code?.startsWith('search') && method === 'POST' ? '_search' : suffix;
  if (code === 'vread' && id !== undefined) {
    if (target?.revision === undefined)
      throw new ActionError('The target of the vread has no versionId.');
    last = `_history/${target.revision}`;
  }
  const steps = [
    type,
    id,
    path,
    last !== undefined && path.split('/').includes(last) ? undefined : last,
  ];
  return (
    steps
      .filter(Boolean)
      .map((step) => `/${step ?? ''}`)
      .join('') + query
  );
}
