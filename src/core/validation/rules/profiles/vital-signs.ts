import { isError } from '../../../../fhir/finding.js';
import { asObject, objectsIn } from '../../../../fhir/json.js';
import { LOINC, SNOMED_CT } from '../../../terminology/code-syntax.js';
import { HL7_DEFINITIONS } from '../../definitions/canonicals.js';
import type { Rule } from '../rule.js';

/**
 * The profile of each vital sign, with codes that say that an Observation is one. The first of LOINC
 * is the one that the profile requires. The others are the same measurement, or a kind of it.
 */
const VITAL_SIGNS = {
  vitalspanel: { loinc: ['85353-1'], snomed: [] },
  resprate: { loinc: ['9279-1'], snomed: ['86290005'] },
  heartrate: { loinc: ['8867-4'], snomed: [] },
  oxygensat: { loinc: ['2708-6', '59408-5'], snomed: ['431314004', '442476006'] },
  bodytemp: {
    loinc: ['8310-5', '8328-7', '8331-1', '8332-9', '8333-7'],
    snomed: ['386725007', '276885007', '415882003', '415945006', '307047009', '415974002'],
  },
  bodyheight: { loinc: ['8302-2', '3137-7', '8306-3', '8308-9'], snomed: ['50373000'] },
  headcircum: { loinc: ['9843-4', '8287-5'], snomed: ['363812007'] },
  bodyweight: { loinc: ['29463-7', '3141-9'], snomed: [] },
  bmi: { loinc: ['39156-5'], snomed: [] },
  bp: { loinc: ['85354-9', '55284-4'], snomed: ['75367002'] },
};

const PROFILE_BY_CODE = new Map<string, string>(
  Object.entries(VITAL_SIGNS).flatMap(([name, { loinc, snomed }]) =>
    [
      ...loinc.map((code) => `${LOINC}|${code}`),
      ...snomed.map((code: string) => `${SNOMED_CT}|${code}`),
    ].map((token) => [token, HL7_DEFINITIONS + name] as const),
  ),
);

/** FHIR requires a vital sign to conform to its profile, whether or not it claims to. */
export const checkVitalSign: Rule = (node, { report, checker }) => {
  const profile = objectsIn(asObject(node.object?.code)?.coding)
    .map(({ system, code }) =>
      typeof system === 'string' && typeof code === 'string'
        ? PROFILE_BY_CODE.get(`${system}|${code}`)
        : undefined,
    )
    .find((url) => url !== undefined);
  if (profile === undefined) return;
  for (const fault of checker
    .closest(node, checker.conformance.editionsOf(profile))
    .filter(isError)) {
    const message = `Its code makes this Observation a vital sign. ${fault.message}`;
    report.add({ ...fault, rule: 'vital-signs', message });
  }
};
