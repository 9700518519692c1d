import { checkUri, type Answer, type Template } from '../../authoring/new/template';

interface Include {
  system: string;
  concept: { code: string; display: string | undefined }[];
}

const SYSTEMS = {
  'http://snomed.info/sct': 'SNOMED CT',
  'http://loinc.org': 'LOINC',
  'http://hl7.org/fhir/sid/icd-10': 'ICD-10',
  'http://hl7.org/fhir/sid/icd-10-cm': 'ICD-10-CM',
  'http://www.nlm.nih.gov/research/umls/rxnorm': 'RxNorm',
  'http://www.ama-assn.org/go/cpt': 'CPT',
  'http://hl7.org/fhir/sid/cvx': 'CVX',
};

/** The lines by code system. They may be typed, or pasted from a spreadsheet or a CSV file. */
function includesOf(answer: Answer): Include[] {
  const bySystem = new Map<string, Include['concept']>();
  let system = answer('system');
  for (const line of answer('codes')
    .split('\n')
    .map((it) => it.trim())) {
    const [, code, rest = ''] = /^"?([^\s,"]+)"?[\s,]*(.*)$/s.exec(line) ?? [];
    const display = /^"(.*)"$/s.exec(rest)?.[1]?.replaceAll('""', '"').trim() ?? rest;
    if (checkUri(line) === undefined) system = line;
    else if (code !== undefined) {
      if (!bySystem.has(system)) bySystem.set(system, []);
      bySystem.get(system)?.push({ code, display: display || undefined });
    }
  }
  return Array.from(bySystem, ([url, concept]) => ({ system: url, concept }));
}

function checkCodes(text: string, answer: Answer): string | undefined {
  const codeless = text.split('\n').findIndex((line) => /^\s*(,|"[\s,"]|"$)/.test(line));
  if (codeless >= 0) return `Line ${codeless + 1} does not start with a code.`;
  const includes = includesOf(answer);
  for (const { concept } of includes) {
    const seen = new Set<string>();
    const repeated = concept.find(({ code }) => seen.size === seen.add(code).size);
    if (repeated) return `The code ${repeated.code} is listed twice.`;
  }
  return includes.length === 0 ? 'List at least one code.' : undefined;
}

const template: Template = {
  label: 'Value set',
  purpose: 'A list of codes that stand for one clinical idea, for logic to refer to.',
  questions: [
    {
      name: 'system',
      label: 'Code system',
      hint: 'Its url. The common ones are offered as you type.',
      suggestions: SYSTEMS,
      check: checkUri,
      element: 'compose.include[0].system',
    },
    {
      name: 'codes',
      label: 'Codes',
      hint: 'One on each line, followed by its display if you like. You can paste two columns of a spreadsheet. A line with only a url starts another code system.',
      rows: 8,
      check: checkCodes,
      element: 'compose',
    },
  ],
  build: (metadata, answer) => [
    {
      resourceType: 'ValueSet',
      ...metadata,
      compose: { include: includesOf(answer).map((include) => ({ ...include })) },
    },
  ],
};

export default template;
