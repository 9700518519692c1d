// The dates that a release takes from its review. The id of each says so, and keeps what the author
// had written there, so that a guide which is pushed again unchanged is seen to be unchanged.
import { definitionsOf } from '../../fhir/definitions.js';
import { asObject, asString, listOrNothing, objectsIn, type Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import type { ApprovedDates } from '../review/index.js';

const NAMES = ['approvalDate', 'lastReviewDate'] as const;
const RECORDED_ID = /^recorded-at-release-\w+Date(?:-was-(.+))?$/;

const extensionUrlOf = (name: string) => `http://hl7.org/fhir/StructureDefinition/artifact-${name}`;

const recordedId = (name: string, written: string | undefined) =>
  `recorded-at-release-${name}${written === undefined ? '' : `-was-${written}`}`;

/** A type without the element has it as an extension. */
function withDate(resource: Resource, name: string, date: string, isElement: boolean): Resource {
  if (isElement) {
    const written = asString(resource[name]);
    const element = { ...asObject(resource[`_${name}`]), id: recordedId(name, written) };
    return written === date ? resource : { ...resource, [name]: date, [`_${name}`]: element };
  }
  const [url, extensions] = [extensionUrlOf(name), objectsIn(resource.extension)];
  const old = extensions.find((it) => it.url === url);
  const fresh = { id: recordedId(name, asString(old?.valueDate)), url, valueDate: date };
  const extension = old
    ? extensions.map((it) => (it === old ? fresh : it))
    : [...extensions, fresh];
  return { ...resource, extension };
}

/** Where no approver stated a date, the author's stands, and the day of approval fills a gap. */
export function withReviewDates(
  draft: Resource,
  fhir: FhirRelease,
  dates: ApprovedDates,
): Resource {
  const { members } = definitionsOf(fhir).structureOf(draft.resourceType);
  const hasGap = members.has('approvalDate') && draft.approvalDate === undefined;
  const approvalDate = dates.approvalDate ?? (hasGap ? dates.approvedOn : undefined);
  return NAMES.reduce((resource, name) => {
    const date = { ...dates, approvalDate }[name];
    return date === undefined ? resource : withDate(resource, name, date, members.has(name));
  }, draft);
}

/** With the dates as the author wrote them. */
export function withoutReviewDates(released: Resource): Resource {
  const resource = { ...released };
  for (const name of NAMES) {
    const { id, ...rest } = asObject(resource[`_${name}`]) ?? {};
    const recorded = RECORDED_ID.exec(asString(id) ?? '');
    if (recorded === null) continue;
    resource[name] = recorded[1];
    resource[`_${name}`] = Object.keys(rest).length > 0 ? rest : undefined;
  }
  const extensions = objectsIn(resource.extension).flatMap((extension) => {
    const recorded = RECORDED_ID.exec(asString(extension.id) ?? '');
    if (recorded === null) return [extension];
    return recorded[1] === undefined ? [] : [{ url: extension.url, valueDate: recorded[1] }];
  });
  return { ...resource, extension: listOrNothing(extensions) };
}
