import { asString, objectsIn, type Resource } from '../../fhir/json.js';
import { essenceOf } from '../../fhir/media-type.js';
import { readSemver } from '../../versioning/lenient-semver.js';
import type { ModelChange } from '../kinds/library/models/model-changes.js';
import { textIn } from './element-changes.js';

const CQL_COMMENT_OR_STRING =
  /("(?:[^"\\\n]|\\.){0,500}")|\/\*[^]*?(?:\*\/|$)|\/\/.*|'(?:[^'\\]|\\.){0,5000}'/g;
const CQL_STATEMENT =
  /^[ \t]*(?:public\s+)?(parameter|define)\s+(?!private\s)(?:public\s+)?(?:fluent\s+)?(?:function\s+)?(?:"([^"\n]+)"|`([^`\n]+)`|(\w+))/gm;

function publicNamesIn(cql: string): string[] {
  const code = cql.replace(CQL_COMMENT_OR_STRING, (_, name?: string) => name ?? ' ');
  return [...code.matchAll(CQL_STATEMENT)].map(
    ([, keyword, ...names]) =>
      `The ${keyword === 'define' ? 'definition' : 'parameter'} "${names.join('')}"`,
  );
}

/** What others may rely on, each with its type if it has one. */
function offeredBy(resource: Resource): Map<string, string | undefined> {
  const cql = objectsIn(resource.content).filter(
    ({ contentType }) => essenceOf(asString(contentType) ?? '') === 'text/cql',
  );
  const focuses = resource.resourceType === 'MessageDefinition' ? objectsIn(resource.focus) : [];
  return new Map([
    ...cql
      .flatMap((attachment) => publicNamesIn(textIn(attachment) ?? ''))
      .map((name) => [name, undefined] as const),
    ...objectsIn(resource.parameter).map(
      ({ name, type }) => [`The parameter "${asString(name) ?? ''}"`, asString(type)] as const,
    ),
    ...focuses.map(({ code }) => [`The message focus ${asString(code) ?? ''}`, undefined] as const),
  ]);
}

/** The ways in which the newer looks as if it would break a user of the older. */
export function breakingChanges(
  older: Resource,
  newer: Resource,
  ofModel: readonly ModelChange[],
): string[] {
  const kept = offeredBy(newer);
  const ofInterface = [...offeredBy(older)].flatMap(([name, type]) => {
    const now = kept.get(name);
    if (!kept.has(name)) return `${name} was removed.`;
    return type !== undefined && now !== undefined && now !== type
      ? `${name} changed from ${type} to ${now}.`
      : [];
  });
  const ofTypes = ofModel.flatMap(({ kind, type, element, before, after }) => {
    const name =
      element === undefined
        ? `The ${kind === 'changed' ? 'base of the ' : ''}type ${type}`
        : `The element ${type}.${element}`;
    if (kind === 'added') return [];
    return kind === 'removed'
      ? `${name} was removed.`
      : `${name} changed from ${before ?? 'nothing'} to ${after ?? 'nothing'}.`;
  });
  return [...ofInterface, ...ofTypes];
}

/** Whether the step between two versions announces a break, as a new major does. Nothing if they are no semver. */
export function announcesBreak(
  older: string,
  newer: string,
  algorithm: string,
): boolean | undefined {
  const [from, to] = [readSemver(older), readSemver(newer)];
  if (algorithm !== 'semver' || from === undefined || to === undefined) return undefined;
  // Before 1.0, the second number plays that part.
  const significant = Number(from.numbers[0]) === 0 ? [0, 1] : [0];
  return significant.some((index) => Number(from.numbers[index]) !== Number(to.numbers[index]));
}
