import { asString, objectsIn, type JsonObject } from '../../../../src/fhir/json';
import { codeInWords } from '../../elements/code-systems';
import { inWords } from '../../ui/format-text';
import { factsOf, valueInWords, type Fact, type Lookup } from './element-text';
import { timeOfResource, type ResourceTime } from './resource-time';

/** What a clinician wants to know of one resource. */
export interface ResourceSummary {
  resource: JsonObject;
  type: string;
  title: string;
  /** Those behind the title, such as "LOINC 45755-6". */
  codes: string;
  value: string;
  status: string;
  /** It records that something did not happen, or must not. */
  isNegated: boolean;
  time: ResourceTime | undefined;
  facts: Fact[];
}

const TITLE_ELEMENTS = [
  /^(code|vaccineCode)($|[A-Z])/,
  /^medication/,
  /^name$/,
  /^type$/,
  /^class$/,
];
/** They are the same throughout a case, or are for machines. The JSON has them. */
const UNTOLD =
  /^(resourceType|id|meta|text|identifier|doNotPerform|subject|patient|beneficiary|status|telecom|address)$/;
const NEGATING_STATUS = /^(not-done|not-taken|cancelled|declined|entered-in-error)$/;

const titleElementOf = (resource: JsonObject): string | undefined =>
  TITLE_ELEMENTS.flatMap((pattern) => Object.keys(resource).filter((it) => pattern.test(it)))[0];

function titleOf(resource: JsonObject, lookup?: Lookup): string {
  const value = resource[titleElementOf(resource) ?? ''];
  const [{ given, family } = {}] = objectsIn(value);
  return family
    ? [given, family]
        .flat()
        .flatMap((it) => asString(it) ?? [])
        .join(' ')
    : valueInWords(value, lookup);
}

export function lookupAmong(resources: JsonObject[]): Lookup {
  const byAddress = new Map(
    resources.map((it) => [`${asString(it.resourceType)}/${asString(it.id)}`, it]),
  );
  return (reference) => {
    const target = byAddress.get(reference.split('/').slice(-2).join('/'));
    return (target && titleOf(target)) || undefined;
  };
}

export function summaryOf(resource: JsonObject, lookup: Lookup): ResourceSummary {
  const time = timeOfResource(resource);
  const titleElement = titleElementOf(resource) ?? '';
  const valueElement = Object.keys(resource).find((name) => name.startsWith('value')) ?? '';
  const told = [titleElement, valueElement, ...(time?.elements ?? [])];
  const rest = Object.entries(resource).filter(([it]) => !UNTOLD.test(it) && !told.includes(it));
  const [title, status] = [titleOf(resource, lookup), asString(resource.status) ?? ''];
  const codings = objectsIn(resource[titleElement]).flatMap(({ coding }) => objectsIn(coding));
  const codes = codings.map(codeInWords).join(', ');
  const isBareCode = codings.length === 1 && codings[0]?.code === title;
  return {
    resource,
    type: inWords(asString(resource.resourceType) ?? ''),
    title: isBareCode ? codes : title,
    codes: isBareCode ? '' : codes,
    value: valueInWords(resource[valueElement], lookup),
    status: [status, resource.doNotPerform === true && 'do not perform'].filter(Boolean).join(', '),
    isNegated: resource.doNotPerform === true || NEGATING_STATUS.test(status),
    time,
    facts: factsOf(Object.fromEntries(rest), lookup),
  };
}
