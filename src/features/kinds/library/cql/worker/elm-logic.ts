import {
  asString,
  isObject,
  objectsIn,
  type Json,
  type JsonObject,
} from '../../../../../fhir/json.js';
import { tokensOf } from '../tokens.js';

/** Nodes that compilers insert, or label, differently from one version to the next. */
const UNSTEADY_TYPE =
  /^(As|Null|To[A-Z]\w*|Property|AliasRef|AliasedQuerySource|\w*(Def|Clause|Specifier|Element|Item))$/;
const IGNORED_KEY = /^(annotation|signature|resultType\w*|\w*TypeSpecifier|s)$/;
const TELLING_KEYS = [
  'dataType',
  'direction',
  'libraryName',
  'name',
  'path',
  'precision',
  'unit',
  'value',
];

/** To convert an interval, compilers build another from its four properties. Not all see the need. */
function convertedInterval({ lowClosedExpression }: JsonObject): JsonObject | undefined {
  const [{ path, source } = {}] = objectsIn(lowClosedExpression);
  return path === 'lowClosed' ? objectsIn(source)[0] : undefined;
}

function collect(node: JsonObject, steps: string[]): void {
  const original = convertedInterval(node);
  if (original !== undefined) {
    collect(original, steps);
    return;
  }
  const type = asString(node.type) ?? '';
  if (node.libraryName !== 'FHIRHelpers') {
    if (type !== '' && !UNSTEADY_TYPE.test(type)) steps.push(type);
    for (const key of TELLING_KEYS) {
      const value = node[key];
      if (typeof value === 'object' || value === undefined) continue;
      steps.push(String(type === 'Quantity' && key === 'value' ? Number(value) : value));
    }
    if (type === 'Interval')
      steps.push(
        ...[node.lowClosed, node.highClosed].map((it) => String(it !== false && it !== 'false')),
      );
    if (node.distinct === false || node.distinct === 'false') steps.push('all');
  }
  for (const key of Object.keys(node).sort()) {
    if (IGNORED_KEY.test(key)) continue;
    for (const child of objectsIn(node[key])) {
      // Compilers work an offset out, and write it as `-5` or as `-5.0`.
      const isOffset = key === 'timezoneOffset' && child.type === 'Literal';
      collect(isOffset ? { ...child, value: Number(child.value).toFixed(4) } : child, steps);
    }
  }
}

/** A definition's operators, references and literals, in order. */
export function logicOf(definition: JsonObject): string {
  const steps: string[] = [];
  collect(definition, steps);
  return JSON.stringify(steps);
}

function textIn(value: Json | undefined): string {
  if (typeof value === 'string') return value;
  if (Array.isArray(value)) return value.map(textIn).join('');
  return isObject(value) ? textIn(value.s) + textIn(value.value) : '';
}

/** The CQL that a definition was made from, less its layout and comments, if the ELM quotes it. */
export function quotedSourceOf(definition: JsonObject): string | undefined {
  const tokens = [...tokensOf(textIn(objectsIn(definition.annotation).map(({ s }) => s ?? null)))];
  if (tokens[0]?.text !== 'define' && !tokens.slice(0, 2).some(({ text }) => text === 'parameter'))
    return undefined;
  return JSON.stringify(tokens.map(({ kind, text }) => (kind === 'string' ? `'${text}` : text)));
}
