import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { describeFinding, isError, type Finding } from '../../../fhir/finding.js';
import { Family } from '../family.js';
import { shortNameOf, type Flaw } from './problems.js';

/** The same for one rule that is broken at one element of many artifacts, whatever their values. */
function causeOf({ path, message, cause }: Finding): string {
  if (cause !== undefined) return cause;
  const general = message.replace(/"(?:[^"\\]|\\.)*"/g, '"…"').replace(/\.$/, '');
  return path === undefined ? general : `${path.replace(/\[\d+\]/g, '')}: ${general}`;
}

/** What is vendored needs no such metadata, even if it claims the profile. */
const isOfShareableProfile = ({ rule, message }: Finding): boolean =>
  rule === 'cardinality' && /\/StructureDefinition\/\S*shareable/.test(message);

/** What keeps one draft of a family from being released as `version`. */
export function validityFlaws(
  family: Family,
  draft: StoredResource,
  version: string | undefined,
  findings: readonly Finding[],
): Flaw[] {
  const place =
    family.changeSet || family.members.length > 1 ? `In ${describeResource(draft)}: ` : '';
  const where = { artifact: draft, name: shortNameOf(draft) };

  // The url and version are judged here, where the version that a release gives is known.
  const hasVersion = Boolean(version) || family.isVendored(draft);
  const lacks = [...(draft.url === null ? ['url'] : []), ...(hasVersion ? [] : ['version'])].join(
    ' and no ',
  );
  const isIdentity = ({ rule, path }: Finding) =>
    rule === 'cardinality' && (path === `${draft.type}.url` || path === `${draft.type}.version`);

  return [
    ...(lacks
      ? [
          {
            rule: 'identity',
            text: `${place}It has no ${lacks}.`,
            cause: `There is no ${lacks}`,
            ...where,
          },
        ]
      : []),
    ...findings
      .filter(
        (it) =>
          isError(it) && !isIdentity(it) && !(family.isVendored(draft) && isOfShareableProfile(it)),
      )
      .map((finding) => ({
        rule: finding.rule ?? finding.code,
        text: place + describeFinding(finding),
        cause: causeOf(finding),
        path: finding.path,
        position: finding.position,
        ...where,
      })),
  ];
}
