import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const PATHS = {
  expand: 'ValueSet/$expand',
  'validate-code': 'ValueSet/$validate-code',
  'cs-validate-code': 'CodeSystem/$validate-code',
  lookup: 'CodeSystem/$lookup',
};

const isRequired = (it) => it.$optional$ === undefined;
const valueOf = (it) => Object.entries(it).find(([name]) => name.startsWith('value'))?.[1];

const entriesIn = ({ contains = [] }) => contains.flatMap((it) => [it, ...entriesIn(it)]);

const codesIn = ({ expansion }) => ({
  total: expansion.total,
  codes: entriesIn(expansion)
    .map(({ system, code, display, inactive, abstract }) =>
      [system, code, display, inactive && 'inactive', abstract && 'abstract'].join(' '),
    )
    .sort(),
});

/** What HL7's answer requires, read from any answer. Messages are each server's own. */
function requiredIn(answer, expected) {
  const textOf = (it) => {
    if (it.part === undefined) return JSON.stringify(valueOf(it), ['coding', 'system', 'code']);
    const values = it.part.filter(({ name }) => name !== 'description').map(valueOf);
    return values.map((value) => value.code ?? value).join(' ');
  };
  const names = expected.parameter
    .filter(isRequired)
    .map(({ name }) => name)
    .filter((name) => name !== 'message' && name !== 'issues');
  const named = (name) => answer.parameter.filter((it) => it.name === name && isRequired(it));
  const kindsIn = (parameters) =>
    parameters.parameter.find(({ name }) => name === 'issues')?.resource.issue ?? [];
  const kindOf = ({ severity, details }) => `${severity} ${details.coding[0].code}`;
  const optional = kindsIn(expected)
    .filter((it) => !isRequired(it))
    .map(kindOf);
  return {
    ...Object.fromEntries(names.map((name) => [name, named(name).map(textOf).sort()])),
    issues: kindsIn(answer)
      .map(kindOf)
      .filter((kind) => !optional.includes(kind))
      .sort(),
  };
}

function summaryOf(answer, expected) {
  if (answer.resourceType === 'OperationOutcome') return 'refused';
  return answer.resourceType === 'ValueSet' ? codesIn(answer) : requiredIn(answer, expected);
}

/** Runs HL7's terminology cases. Each comes back with a summary of our answer and of HL7's. */
export async function runTerminologyCases(admin, suites) {
  const bytesOf = (path) => readFileSync(join(suites, 'terminology', path));
  const listed = JSON.parse(readFileSync(join(suites, 'terminology-cases.json'), 'utf8'));
  for (const path of new Set(listed.flatMap(({ setup }) => setup))) {
    await admin.post(`$import?name=${basename(path)}`, bytesOf(path));
  }
  const results = [];
  for (const { name, operation, request, response } of listed.flatMap(({ tests }) => tests)) {
    const expected = JSON.parse(bytesOf(response).toString().trimStart());
    const { status, body, text } = await admin.post(PATHS[operation], bytesOf(request));
    if (status >= 500) throw new Error(`${name} gave ${status}: ${text}`);
    const [ours, theirs] = [body, expected].map((answer) => summaryOf(answer, expected));
    results.push({ name, ours, theirs });
  }
  return results;
}
