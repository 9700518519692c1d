// What the APIs take for a case, and the content that it makes.
import { z } from 'zod';
import type { TestCaseContent } from '../../../core/evaluation/test-case.js';
import { definitionsOf } from '../../../fhir/definitions.js';
import { BadParameter } from '../../../fhir/errors.js';
import { describeFindings, quoted, type Finding } from '../../../fhir/finding.js';
import { asObject, isObject, isResource, objectsIn, type Resource } from '../../../fhir/json.js';
import { primitiveFault } from '../../../fhir/primitives.js';
import { FHIR_RELEASES, type FhirRelease } from '../../../fhir/release.js';
import { checkStructure } from '../../../fhir/structure-check.js';
import { caseFromResources, expectationIn } from './case-from-resources.js';
import { bareParameters } from './case-record.js';
import { entriesOf, identified, type TestedType } from './case-resources.js';
import { isMarkedAsCase } from './extensions.js';

const resource = z
  .custom<Resource>(isResource, 'It must be an object with a resourceType')
  .meta({ type: 'object', required: ['resourceType'] });

const time = z.string().superRefine((text, context) => {
  const message = primitiveFault(definitionsOf('r4'), 'dateTime', text);
  if (message !== undefined)
    context.addIssue({ code: 'custom', message: message.replace(/\.$/, '') });
});

const name = z
  .string()
  .trim()
  .regex(/^[^\p{Cc}\p{Cs}]{1,255}$/u, 'A name is one line of 1 to 255 characters');

/** What is left out stays as it is, and null clears it. */
export const CaseEdit = z.strictObject({
  description: z.string().nullish(),
  /** Resources, of which any may be a Bundle. What they say of the case counts, as in a folder. */
  data: z.preprocess((it) => (isObject(it) ? [it] : it), z.array(resource)).optional(),
  parameters: resource.nullish(),
  period: z.strictObject({ start: time, end: time }).nullish(),
  evaluatedAt: time.nullish(),
  expected: resource.nullish(),
});
export type CaseEdit = z.infer<typeof CaseEdit>;

export const NewCase = CaseEdit.extend({
  fhir: z.enum(FHIR_RELEASES).default('r4'),
  url: z.string(),
  name,
});
export type NewCase = z.infer<typeof NewCase>;

/** Real test data has unknown elements and lacks required ones, and the engine reads it all the same. */
export const misreadingsOf = (data: Resource, fhir: FhirRelease): Finding[] =>
  checkStructure(data, fhir).filter(({ rule }) => rule === 'unknown-type' || rule === 'json-type');

function demandReadable(
  { data = [], parameters, expected }: CaseEdit,
  type: TestedType,
  fhir: FhirRelease,
): void {
  const parts: [field: string, given: Resource | null | undefined, wanted?: string][] = [
    ...data.map((it, index): [string, Resource] => [`data.${index}`, it]),
    ['parameters', parameters, 'Parameters'],
    ['expected', expected, type === 'Measure' ? 'MeasureReport' : 'Parameters'],
  ];
  for (const [field, given, wanted] of parts) {
    if (!given) continue;
    if (wanted !== undefined && given.resourceType !== wanted)
      throw new BadParameter(
        `${field}: For a ${type}, it must be a ${wanted}, not a ${quoted(given.resourceType)}.`,
      );
    const findings = misreadingsOf(given, fhir);
    if (findings.length > 0) throw new BadParameter(`${field}: ${describeFindings(findings)}`);
  }
}

/** The patients' data in a request's Bundles. One that is a whole test case gives its data alone. */
export function dataIn(given: Resource[], fhir: FhirRelease): Resource[] {
  demandReadable({ data: given }, 'Library', fhir);
  const faults: string[] = [];
  const entries = given.flatMap((it) =>
    it.resourceType === 'Bundle' ? entriesOf({ resource: it }, faults) : { resource: it },
  );
  const data = identified(
    entries.filter((it) => !isMarkedAsCase(it.resource)),
    faults,
  );
  if (faults.length > 0) throw new BadParameter(`data: ${faults.join(' ')}`);
  return data.map((it) => it.resource);
}

/** The content after an edit, in the form that the same case would have if it was pushed. */
export function editedCase(
  before: TestCaseContent,
  edit: CaseEdit,
  type: TestedType,
  fhir: FhirRelease,
): TestCaseContent {
  demandReadable(edit, type, fhir);
  const read =
    edit.data &&
    caseFromResources(
      edit.data.map((it) => ({ resource: it })),
      type,
    );
  if (read?.faults) throw new BadParameter(`data: ${read.faults.join(' ')}`);
  const content: TestCaseContent = { ...before, ...(read && { ...read, faults: undefined }) };
  const { description, parameters, period, evaluatedAt, expected } = edit;
  if (description !== undefined) content.description = description?.trim() || undefined;
  if (parameters !== undefined)
    content.parameters = bareParameters(objectsIn(parameters?.parameter));
  if (expected !== undefined) {
    content.expected = expected ? expectationIn(expected) : undefined;
    const { start, end } = asObject(expected?.period) ?? {};
    if (typeof start === 'string' && typeof end === 'string') content.period = { start, end };
  }
  if (period !== undefined) content.period = period ?? undefined;
  if (evaluatedAt !== undefined) content.evaluatedAt = evaluatedAt ?? undefined;
  return content;
}
