// A case's record is the MeasureReport or GuidanceResponse that describes it.
import type { TestCaseContent } from '../../../core/evaluation/test-case.js';
import { quoted } from '../../../fhir/finding.js';
import {
  asObject,
  asString,
  isResource,
  listOrNothing,
  objectsIn,
  withoutUndefined,
  type Json,
  type Resource,
} from '../../../fhir/json.js';
import { labelOf, referenceTo, type CaseEntry } from './case-resources.js';
import { extensionsOf, FAULTS_ID, isCaseExtension } from './extensions.js';

const containedIn = ({ contained }: Resource): Resource[] =>
  objectsIn(contained).filter(isResource);

const targetOf = (reference: Json | undefined): string =>
  asString(asObject(reference)?.reference) ?? '';

/** The Parameters that a record refers to: contained in it, or beside it. */
export function parametersAt(
  reference: Json | undefined,
  record: CaseEntry,
  entries: readonly CaseEntry[],
  faults: string[],
): CaseEntry[] {
  if (reference === undefined) return [];
  const target = targetOf(reference);
  const found = target.startsWith('#')
    ? containedIn(record.resource)
        .map((resource) => ({ ...record, resource }))
        .find(({ resource }) => resource.id === target.slice(1))
    : entries.find(({ resource }) => `/${target}`.endsWith(`/${referenceTo(resource)}`));
  if (found?.resource.resourceType === 'Parameters') return [found];
  faults.push(
    `${labelOf(record)}: It refers to the Parameters ${quoted(target)}, which the case does not have.`,
  );
  return [];
}

export function descriptionIn(record: Resource): string | undefined {
  const [{ valueMarkdown, valueString } = {}] = extensionsOf(record, 'testCaseDescription');
  const text = asString(valueMarkdown ?? valueString)
    ?.replace(/\r\n?/g, '\n')
    .trim();
  return text === '' ? undefined : text;
}

export const faultsIn = (record: Resource): string[] =>
  containedIn(record)
    .filter(({ id }) => id === FAULTS_ID)
    .flatMap(({ issue }) => objectsIn(issue))
    .flatMap(({ diagnostics }) => asString(diagnostics) ?? []);

export function periodIn(
  period: Json | undefined,
  source: CaseEntry,
  faults: string[],
): TestCaseContent['period'] {
  const { start, end } = asObject(period) ?? {};
  if (typeof start === 'string' && typeof end === 'string') return { start, end };
  if ((start ?? end) !== undefined)
    faults.push(`${labelOf(source)}: Its period needs both a start and an end.`);
  return undefined;
}

/**
 * A report without what the case's content holds by itself, and without what a tool changes at each
 * export, such as its id and the Measure's version. With no group, it expects nothing.
 */
export function bareReport(report: Resource): Resource | undefined {
  if (objectsIn(report.group).length === 0) return undefined;
  const { id, meta, text, measure, date, period, ...rest } = report;
  const lifted = [...extensionsOf(report, 'inputParameters'), ...extensionsOf(report, 'messages')];
  const targets = new Set(lifted.map(({ valueReference }) => targetOf(valueReference)));
  const others = (extensions: Json | undefined) =>
    listOrNothing(objectsIn(extensions).filter((it) => !isCaseExtension(it)));
  return withoutUndefined({
    status: 'complete',
    type: 'individual',
    ...rest,
    contained: listOrNothing(
      containedIn(report).filter((it) => !targets.has(`#${asString(it.id) ?? ''}`)),
    ),
    extension: others(report.extension),
    modifierExtension: others(report.modifierExtension),
  });
}

/** Parameters with nothing but their values. With no value, they say nothing. */
export const bareParameters = (parameter: Json[]): Resource | undefined =>
  parameter.length > 0 ? { resourceType: 'Parameters', parameter } : undefined;
