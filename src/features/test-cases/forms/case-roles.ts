// Which of a case's resources describes it, which are inputs, which is expected, and which are data.
import { posix } from 'node:path';
import { asString, type Json } from '../../../fhir/json.js';
import { parametersAt } from './case-record.js';
import { labelOf, type CaseEntry, type TestedType } from './case-resources.js';
import { extensionsOf, isMarkedAsCase } from './extensions.js';

export interface CaseRoles {
  record: CaseEntry | undefined;
  inputs: CaseEntry[];
  expected: CaseEntry | undefined;
  data: CaseEntry[];
}

const RECORD_TYPES = { Measure: 'MeasureReport', Library: 'GuidanceResponse' };

const isParameters = ({ resource }: CaseEntry): boolean => resource.resourceType === 'Parameters';

const isMarkedRecord = ({ resource }: CaseEntry): boolean =>
  Object.values(RECORD_TYPES).includes(resource.resourceType) && isMarkedAsCase(resource);

/** The name of a Bundle's file says nothing of its entries. */
const isNamedAsInput = ({ resource, file = '', place }: CaseEntry): boolean =>
  /input/i.test(`${asString(resource.id) ?? ''} ${place ? '' : posix.basename(file)}`);

/** Beside a marked report, one with no mark is the patient's data. */
function recordsAmong(entries: readonly CaseEntry[], type: TestedType): CaseEntry[] {
  const marked = entries.filter(isMarkedRecord);
  if (marked.length > 0 || type === 'Library') return marked;
  return entries.filter(
    ({ resource }) =>
      resource.resourceType === 'MeasureReport' &&
      extensionsOf(resource, 'isTestCase').length === 0,
  );
}

function theOnly(expectations: readonly CaseEntry[], faults: string[]): CaseEntry | undefined {
  const [first, ...others] = expectations;
  if (first === undefined) return undefined;
  for (const other of others)
    faults.push(
      `${labelOf(other)}: ${labelOf(first)} says what is expected too. A case has one expectation, so remove one of the two.`,
    );
  return first;
}

function recordAmong(records: readonly CaseEntry[], type: TestedType, faults: string[]) {
  const fits = ({ resource }: CaseEntry) => resource.resourceType === RECORD_TYPES[type];
  const wanted = type === 'Measure' ? 'a MeasureReport' : 'a Parameters resource';
  for (const misfit of records.filter((it) => !fits(it)))
    faults.push(
      `${labelOf(misfit)}: The case is of a ${type}, so it must expect ${wanted}, not a ${misfit.resource.resourceType}.`,
    );
  return theOnly(records.filter(fits), faults);
}

export function rolesIn(
  entries: readonly CaseEntry[],
  type: TestedType,
  faults: string[],
): CaseRoles {
  const records = recordsAmong(entries, type);
  const record = recordAmong(records, type, faults);
  const follow = (reference: Json | undefined) =>
    record ? parametersAt(reference, record, entries, faults) : [];
  const referred = (record ? extensionsOf(record.resource, 'inputParameters') : []).flatMap(
    ({ valueReference }) => follow(valueReference),
  );
  const outputs = follow(record?.resource.outputParameters);
  const loose = entries.filter(
    (it) => isParameters(it) && !referred.includes(it) && !outputs.includes(it),
  );
  const isInput = (entry: CaseEntry) => type === 'Measure' || isNamedAsInput(entry);
  return {
    record,
    inputs: [...referred, ...loose.filter(isInput)],
    expected:
      type === 'Measure'
        ? record
        : theOnly([...outputs, ...loose.filter((it) => !isInput(it))], faults),
    data: entries.filter((it) => !isParameters(it) && !records.includes(it)),
  };
}

/** What counts of the files that lie beside a Bundle: only what the Bundle does not say itself. */
export function lackingFrom(
  bundled: readonly CaseEntry[],
  beside: readonly CaseEntry[],
  type: TestedType,
): CaseEntry[] {
  const own = rolesIn(bundled, type, []);
  const other = rolesIn(beside, type, []);
  return beside.filter((entry) => {
    if (other.data.includes(entry)) return false;
    if (other.inputs.includes(entry)) return !own.inputs.some((it) => bundled.includes(it));
    return isParameters(entry) ? own.expected === undefined : own.record === undefined;
  });
}
